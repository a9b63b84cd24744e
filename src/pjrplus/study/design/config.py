"""Check a study's config before any job starts, and fill in its defaults."""

import inspect
import json
from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import msgspec
import yaml

from pjrplus.axioms import AXIOMS, BASIC_AXIOMS
from pjrplus.axioms.pjr_plus.methods import METHODS, check_method, is_installed
from pjrplus.axioms.table import check_axiom, in_table_order
from pjrplus.errors import InputError, located, unknown
from pjrplus.formats.options import OPTIONS
from pjrplus.limits import check_limit
from pjrplus.models import MODELS, check_fit
from pjrplus.plugins import load_function
from pjrplus.rules import RULES, check_takes_costs, find_rule
from pjrplus.schema import Schema, conform
from pjrplus.study.design.settings import AXES, Config, Keywords, ModelEntry, Timing
from pjrplus.study.storage import columns


def config_schema() -> Schema:
    schema = yaml.safe_load(Path(__file__).with_name("config.schema.yaml").read_text("utf-8"))
    keys = schema["properties"]
    keys["files"]["items"]["properties"] |= {name: OPTIONS[name].takes.schema for name in OPTIONS}
    keys["plots"]["properties"]["axiom"]["enum"] = list(AXIOMS)
    keys["axioms"] |= {"items": {"enum": [*AXIOMS, "all"]}, "default": list(BASIC_AXIOMS)}
    return schema


def load_config(raw: Mapping[str, Any]) -> Config:
    plain = conform(dict(raw), config_schema(), "config")
    timing = plain["timing"]
    plain["rules"] = list(dict.fromkeys(plain["rules"]))
    axioms = plain["axioms"] = in_table_order(plain["axioms"])
    shown = plain["plots"].setdefault("axiom", "pjr+" if "pjr+" in axioms else axioms[0])
    if shown not in axioms:
        raise InputError(f"config.plots.axiom: {shown!r} is not among config.axioms")
    plain["models"] = _conform_models(plain["models"], "config.models")
    timing["methods"] = list(dict.fromkeys(timing.get("methods", filter(is_installed, METHODS))))
    if timing["enabled"]:
        timing["models"] = _conform_models(timing["models"], "config.timing.models")
    config = _typed(plain)
    _check_study(config)
    if config.timing.enabled:
        _check_timing(config.timing)
    return config


def _typed(plain: Keywords) -> Config:
    def nested(entries: list[Keywords], keys: Iterable[str], under: str) -> list[Keywords]:
        """Move the keys that the user names, or that depend on the entry, one level down."""
        return [
            entry | {under: {key: entry[key] for key in entry if key not in keys}}
            for entry in entries
        ]

    timing = plain["timing"]
    timed = nested(timing["models"], ["name"], "sweeps") if timing["enabled"] else []
    shaped = {
        "models": nested(plain["models"], ["name"], "sweeps"),
        "files": nested(plain["files"], ["path", "k", "pool", "skip_unreadable"], "options"),
        "timing": timing | {"models": timed, "base": [timing["base"][axis] for axis in AXES]},
        "provenance": json.dumps({key: plain[key] for key in plain if key != "plots"}),
    }
    return msgspec.convert(plain | shaped, Config)


def _check_study(config: Config) -> None:
    for at, rule in enumerate(config.rules):
        with located(f"config.rules[{at}]"):
            if rule not in RULES:
                find_rule(rule)
    _check_costs(config)
    if config.models:
        sizes = list(product(config.n, config.m, config.k))
        _check_grid(config.models, sizes, "config", spare=0)
        if not config.rules:
            raise InputError("config.rules: the list is empty; allowed: one rule or more")
    elif not config.files:
        raise InputError("config: models and files are both empty, so there is nothing to study")


def _check_costs(config: Config) -> None:
    for at, entry in enumerate(config.files):
        if entry.costs and entry.k:
            raise InputError(f"config.files[{at}].k: under costs the budget decides how many win")
    with located("config.axioms"):
        for axiom in config.axioms:
            check_axiom(axiom, any(entry.costs for entry in config.files))
    if config.files and not config.models and all(entry.costs for entry in config.files):
        for at, rule in enumerate(config.rules):
            with located(f"config.rules[{at}]"):
                check_takes_costs(rule)
    optional = columns.optional_columns(
        any(entry.pooled for entry in config.files),
        any(entry.costs for entry in config.files),
        config.axioms,
    )
    for key in {key for entry in config.models for key in entry.sweeps} & optional.keys():
        raise InputError(f"config.models: parameter {key!r} has the name of a table column")


def _check_timing(timing: Timing) -> None:
    with located("config.timing.methods"):
        for method in timing.methods:
            check_method(method)
    # The case with a violation needs a candidate who lost.
    _check_grid(timing.models, list(timing.sizes()), "config.timing", spare=1)


def _check_grid(
    models: list[ModelEntry], sizes: list[tuple[int, int, int]], where: str, spare: int
) -> None:
    for n, m, k in sizes:
        with located(where):
            check_limit("ballots", n)
            check_limit("candidates", m)
        if k > m - spare:
            allowed = "1 to m - 1" if spare else "1 to m"
            raise InputError(f"{where}.k: k = {k} is too large for m = {m}; allowed: {allowed}")
    for at, entry in enumerate(models):
        with located(f"{where}.models[{at}] ({entry.name})"):
            for parameters, (_, m, _) in product(entry.choices(), sizes):
                check_fit(entry.name, parameters, m)


def _conform_models(entries: list[Keywords], where: str) -> list[Keywords]:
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
    return checked


def _plugin_schemas(name: str, given: Keywords, where: str) -> dict[str, Schema]:
    with located(where):
        signature = inspect.signature(load_function(name))
        try:
            signature.bind(1, 1, 1, **given)
        except TypeError as error:
            raise InputError(f"{error}; the model is called as {name}{signature}") from None
        for key in sorted(given.keys() & columns.RESERVED_NAMES):
            raise InputError(f"parameter {key!r} has the name of a table column; rename it")
    return {key: {"type": ["number", "string", "boolean"], "anyScalar": True} for key in given}
