"""Check values against a JSON schema, and report the first fault as one sentence."""

import copy
import math
import re
from contextlib import suppress
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from pjrplus.errors import InputError, unknown

Schema = dict[str, Any]
TYPE_NAMES = {
    "integer": "a whole number",
    "number": "a number",
    "array": "a list",
    "object": "a mapping",
    "string": "text",
    "boolean": "true or false",
}
UNQUOTED = ". YAML reads Yes, No, On and Off as truth values: put the word in quotes"


def conform(value: Any, schema: Schema, where: str) -> Any:
    """A checked copy of `value`, with defaults filled in."""
    value = _coerce(value, schema, where)
    errors = Draft202012Validator(schema).iter_errors(value)
    # A misspelt key also makes a required one missing, and is the better thing to report.
    error = min(errors, key=lambda error: error.validator != "additionalProperties", default=None)
    if error:
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in error.path)
        raise InputError(f"{where}{''.join(steps)}: {_explain(error)}")
    return value


def mapping(properties: Schema, required: list[str], open_ended: bool = False) -> Schema:
    schema = {"type": "object", "properties": properties, "required": required}
    return schema | {"additionalProperties": open_ended}


def _coerce(value: Any, schema: Schema, where: str) -> Any:
    """Snakemake's `--config` leaves nested values as text, and YAML 1.1 does that to 1e-3."""
    json_type = schema.get("type")
    if json_type == ["integer", "string"]:
        json_type = "integer"
    if json_type in ("object", ["string", "object"]) and isinstance(value, dict):
        known = schema.get("properties", {})
        defaults = {key: part["default"] for key, part in known.items() if "default" in part}
        return {
            key: _coerce(item, known.get(key, {}), f"{where}.{key}")
            for key, item in (copy.deepcopy(defaults) | value).items()
        }
    if json_type == "array":
        if not isinstance(value, list) and schema.get("oneOrMany"):
            value = [value]
        if isinstance(value, list):
            return [_coerce(item, schema.get("items", {}), where) for item in value]
    if schema.get("anyScalar") and isinstance(value, str):
        json_type = "boolean"
        if re.fullmatch(r"-?[0-9.]*[0-9](e[-+]?[0-9]+)?", value):
            json_type = "number" if set(value) & set(".e") else "integer"
    if json_type in ("boolean", ["boolean", "string"]) and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    if json_type in ("number", "integer") and type(value) in (str, int, float):
        with suppress(ValueError, OverflowError):
            value = int(value) if json_type == "integer" and str(value).isdigit() else float(value)
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{where}: {value} is not allowed; allowed: a finite number")
        if json_type == "integer" and isinstance(value, float) and value.is_integer():
            return int(value)
    return value


def _explain(error: ValidationError) -> str:
    schema: Any = error.schema
    value: Any = error.instance
    match error.validator:
        case "additionalProperties":
            extra = next(key for key in value if key not in schema["properties"])
            return str(unknown("key", extra, schema["properties"]))
        case "required":
            missing = next(key for key in schema["required"] if key not in value)
            return f"{missing!r} is missing; needed: {', '.join(schema['required'])}"
        case "enum":
            return str(unknown("value", value, schema["enum"]))
        case "minItems":
            return "the list is empty; allowed: one value or more"
        case "type" | "pattern" | "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum":
            problem = f"{value!r} is not allowed; allowed: {_describe(schema)}"
            is_unquoted = isinstance(value, bool) and "string" in schema["type"]
            return problem + UNQUOTED if is_unquoted else problem
    return error.message


def _describe(schema: Schema) -> str:
    if "title" in schema:
        return schema["title"]
    types = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    text = " or ".join(TYPE_NAMES[json_type] for json_type in types)
    low, high = (
        schema.get(f"exclusive{end.title()}", schema.get(end)) for end in ("minimum", "maximum")
    )
    if low is not None and high is not None:
        opening = "(" if "exclusiveMinimum" in schema else "["
        return f"{text} in {opening}{low}, {high}{')' if 'exclusiveMaximum' in schema else ']'}"
    if low is not None:
        return f"{text} {'above' if 'exclusiveMinimum' in schema else 'of at least'} {low}"
    return text
