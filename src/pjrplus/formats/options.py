"""The readers' options, declared once. The command's flags and the config's schema follow."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any


@dataclass(frozen=True, eq=False)
class ValueType:
    """The types that Python callers may pass, and its schema in a config."""

    types: Any
    schema: dict[str, Any]


@dataclass(frozen=True)
class Option:
    takes: ValueType
    files: tuple[str, ...]  # the extensions that take it
    help: str


def _one_of(*values: str) -> ValueType:
    return ValueType(str, {"enum": list(values)})


TEXT = ValueType(str, {"type": "string"})
FLAG = ValueType(bool, {"type": "boolean"})
LINE = ValueType(Integral, {"type": "integer", "minimum": 1})
NAME_OR_NUMBER = ValueType(str | int, {"type": ["string", "integer"]})
PATH_OR_FLAG = ValueType(bool | str | os.PathLike, {"type": ["boolean", "string"]})
NAMES = ValueType(
    Iterable | int, {"type": "array", "oneOrMany": True, "items": {"type": ["string", "integer"]}}
)
_VALUE = {"type": ["string", "number", "boolean"]}
BY_COLUMN = ValueType(
    Mapping,
    {
        "type": "object",
        "additionalProperties": {"type": [*_VALUE["type"], "array"], "items": _VALUE},
    },
)

PABULIB, PREFLIB, YAML, WORKBOOK = (".pb",), (".cat",), (".yaml", ".yml"), (".xlsx",)
# Excel saves "Unicode text" and "tab delimited" as .txt.
DELIMITED = (".csv", ".tsv", ".txt")
TABLE = DELIMITED + WORKBOOK

OPTIONS = {
    "encoding": Option(TEXT, PABULIB + PREFLIB + YAML + DELIMITED, "Such as cp1250."),
    "costs": Option(FLAG, PABULIB, ".pb: judge by the costs and the budget."),
    "eligible_only": Option(FLAG, PABULIB, ".pb: leave out projects that could not be funded."),
    "categories": Option(NAMES, PREFLIB, ".cat: those that approve, as Yes,Maybe."),
    "stakes": Option(PATH_OR_FLAG, PREFLIB, ".cat: its .dat, if not beside it."),
    "lenient": Option(FLAG, PABULIB + PREFLIB, ".pb, .cat: read it though its counts are off."),
    "sheet": Option(NAME_OR_NUMBER, WORKBOOK, ".xlsx: the sheet, by name or counted from 1."),
    "delimiter": Option(TEXT, DELIMITED, "Table: one character, or 'tab'."),
    "header_line": Option(LINE, TABLE, "Table: the header's line, from 1."),
    "data_line": Option(LINE, TABLE, "Table: the first line of ballots, below further headings."),
    "layout": Option(
        _one_of("matrix", "choices", "slots", "long"),
        TABLE,
        "Table: matrix, choices, slots or long.",
    ),
    "columns": Option(NAMES, TABLE, "Matrix, slots: those with votes, as a,b or 'Board: *'."),
    "approve": Option(NAMES, TABLE, "Matrix, long: the cell values that approve."),
    "voter_column": Option(TEXT, TABLE, "Table: the column of voters' ids."),
    "weight_column": Option(TEXT, TABLE, "Table: the column of weights."),
    "choices_column": Option(TEXT, TABLE, "Choices: the column that lists them."),
    "candidate_column": Option(TEXT, TABLE, "Long: the column of candidates."),
    "value_column": Option(TEXT, TABLE, "Long: the column of votes."),
    "ignore_columns": Option(NAMES, TABLE, "Table: columns to leave out, as a,b."),
    "choice_separator": Option(TEXT, TABLE, "Choices: what separates them."),
    "candidates": Option(NAMES, TABLE, "Choices, slots, long: all the candidates."),
    "blank_rows": Option(_one_of("keep", "skip"), TABLE, "Table: keep as empty ballots, or skip."),
    "missing": Option(NAMES, TABLE, "Table: the cell values that mean no answer, as N/A."),
    "unanswered": Option(_one_of("keep", "skip"), TABLE, "Table: keep or skip rows with no vote."),
    "where": Option(BY_COLUMN, TABLE, "Table: only the rows with this value, as Status=Live."),
    "decimal": Option(_one_of(".", ","), TABLE, "Table: the weights' decimal mark."),
}
FLAGS = [name for name in OPTIONS if OPTIONS[name].takes is FLAG]
