"""Check a study's config before any job starts, and fill in its defaults."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import yaml

from pjrplus.axioms.methods import METHODS, check_method, is_installed
from pjrplus.errors import InputError, unknown
from pjrplus.limits import check_limit
from pjrplus.plugins import load_function
from pjrplus.rules import RULES, find_rule
from pjrplus.study.columns import RESERVED_NAMES
from pjrplus.study.grid import Config, parameter_choices, timing_sizes
from pjrplus.study.models import MODELS, check_fit
from pjrplus.study.schema import conform


def load_config(raw: Config, schema_path: str | Path) -> Config:
    schema = yaml.safe_load(Path(schema_path).read_text(encoding="utf-8"))
    config = conform(dict(raw), schema, "config")
    config["rules"] = list(dict.fromkeys(config["rules"]))
    for at, rule in enumerate(config["rules"]):
        with _at(f"config.rules[{at}]"):
            if rule not in RULES:
                find_rule(rule)
    config["models"] = _models(config["models"], config["m"], "config.models")
    if config["models"]:
        _check_sizes(list(product(config["n"], config["m"], config["k"])), "config", spare=0)
        if not config["rules"]:
            raise InputError("config.rules: the list is empty; allowed: one rule or more")
    elif not config["files"]:
        raise InputError("config: models and files are both empty, so there is nothing to study")
    if config["timing"]["enabled"]:
        _check_timing(config["timing"])
    return config


@contextmanager
def _at(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _check_sizes(sizes: list[tuple[int, int, int]], where: str, spare: int) -> None:
    for n, m, k in sizes:
        with _at(where):
            check_limit("ballots", n)
            check_limit("candidates", m)
        if k > m - spare:
            allowed = "1 to m - 1" if spare else "1 to m"
            raise InputError(f"{where}.k: k = {k} is too large for m = {m}; allowed: {allowed}")


def _check_timing(timing: Config) -> None:
    installed = [method for method in METHODS if is_installed(method)]
    timing["methods"] = list(dict.fromkeys(timing.get("methods", installed)))
    with _at("config.timing.methods"):
        for method in timing["methods"]:
            check_method(method)
    sizes = timing_sizes(timing)
    # The case with a violation needs a candidate who lost.
    _check_sizes(sizes, "config.timing", spare=1)
    timing["models"] = _models(timing["models"], [m for _, m, _ in sizes], "config.timing.models")


def _models(entries: list[Config], ms: list[int], where: str) -> list[Config]:
    """Each entry with every parameter as a list of values."""
    checked = []
    for at, entry in enumerate(entries):
        name, place = entry["name"], f"{where}[{at}]"
        given = {key: value for key, value in entry.items() if key != "name"}
        if name not in MODELS and ":" not in name:
            raise InputError(f"{place}: {unknown('model', name, [*MODELS, 'module:function'])}")
        schemas = MODELS[name].parameters if name in MODELS else _plugin_schemas(name, given, place)
        sweeps = {
            key: {"type": "array", "oneOrMany": True, "minItems": 1, "items": schema}
            | ({"default": schema["default"]} if "default" in schema else {})
            for key, schema in schemas.items()
        }
        schema = {
            "type": "object",
            "properties": sweeps,
            "required": [key for key in schemas if "default" not in schemas[key]],
            "additionalProperties": False,
        }
        checked.append({"name": name} | conform(given, schema, f"{place} ({name})"))
        with _at(f"{place} ({name})"):
            for parameters, m in product(parameter_choices(checked[-1]), ms):
                check_fit(name, parameters, m)
    return checked


def _plugin_schemas(name: str, given: Config, where: str) -> dict[str, Config]:
    with _at(where):
        signature = inspect.signature(load_function(name))
        try:
            signature.bind(1, 1, 1, **given)
        except TypeError as error:
            raise InputError(f"{error}; the model is called as {name}{signature}") from None
        for key in sorted(given.keys() & RESERVED_NAMES):
            raise InputError(f"parameter {key!r} has the name of a table column; rename it")
    return {key: {"type": ["number", "string", "boolean"], "anyScalar": True} for key in given}
