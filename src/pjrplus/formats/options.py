"""The readers' options, declared once. The command's flags and the config's schema follow."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of value: the types that Python callers may pass, and its schema in a config."""

    types: Any
    schema: dict[str, Any]


@dataclass(frozen=True)
class Option:
    kind: Kind
    help: str


def _one_of(*values: str) -> Kind:
    return Kind(str, {"enum": list(values)})


TEXT = Kind(str, {"type": "string"})
FLAG = Kind(bool, {"type": "boolean"})
LINE = Kind(Integral, {"type": "integer", "minimum": 1})
PATH_OR_FLAG = Kind(bool | str | os.PathLike, {"type": ["boolean", "string"]})
NAMES = Kind(
    Iterable | int, {"type": "array", "oneOrMany": True, "items": {"type": ["string", "integer"]}}
)

# A reader takes those that its own signature names.
OPTIONS = {
    "encoding": Option(TEXT, "Such as cp1250."),
    "costs": Option(FLAG, ".pb: judge by the costs and the budget."),
    "categories": Option(NAMES, ".cat: those that approve, as Yes,Maybe."),
    "stakes": Option(PATH_OR_FLAG, ".cat: its .dat, if not beside it."),
    "delimiter": Option(TEXT, "Table: one character, or 'tab'."),
    "header_line": Option(LINE, "Table: the header's line, from 1."),
    "voter_column": Option(TEXT, "Table: the column of voters' ids."),
    "weight_column": Option(TEXT, "Table: the column of weights."),
    "choices_column": Option(TEXT, "Table: the column that lists choices."),
    "ignore_columns": Option(NAMES, "Table: columns to leave out, as a,b."),
    "choice_separator": Option(TEXT, "Table: what separates choices."),
    "candidates": Option(NAMES, "Table: all of a form's candidates."),
    "blank_rows": Option(_one_of("keep", "skip"), "Table: keep as empty ballots, or skip."),
    "decimal": Option(_one_of(".", ","), "Table: the weights' decimal mark."),
}
