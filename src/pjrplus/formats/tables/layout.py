"""What passes between the steps: the options, the cells, the table in them, and its layout."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from pjrplus.errors import InputError
from pjrplus.formats.options import OPTIONS
from pjrplus.formats.source import Row, option
from pjrplus.text import folded, one_space


@dataclass(frozen=True)
class Asked:
    sheet: str | int | None = None
    delimiter: str | None = None
    header_line: int | None = None
    data_line: int | None = None
    layout: str | None = None
    columns: list[str] | None = None
    approve: list[str] | None = None
    voter_column: str | None = None
    weight_column: str | None = None
    choices_column: str | None = None
    candidate_column: str | None = None
    value_column: str | None = None
    ignore_columns: Sequence[str] = ()
    choice_separator: str | None = None
    candidates: list[str] | None = None
    blank_rows: str | None = None
    decimal: str | None = None
    missing: Sequence[str] = ()
    unanswered: str | None = None
    where: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, options: dict[str, Any]) -> Self:
        def respaced(value: Any) -> Any:
            if isinstance(value, list):
                return list(map(one_space, value))
            return one_space(value) if isinstance(value, str) else value

        for name in ("columns", "approve", "choice_separator"):
            if name in options and not options[name]:
                raise InputError(f"{option(name)} must not be empty")
        asked = cls(**{name: respaced(value) for name, value in options.items()})
        if len(set(asked.candidates or [])) < len(asked.candidates or []):
            raise InputError(f"{option('candidates')} must list distinct names")
        return asked

    def check_fits(self, layout: str) -> None:
        for name in OPTIONS:
            layouts = OPTIONS[name].layouts.split()
            if layouts and getattr(self, name) is not None and layout not in layouts:
                raise InputError(
                    f"{option(name)} is for the layout {' or '.join(layouts)}, not for {layout}"
                )


class StoredNumber(str):
    """A workbook's cell that holds a number, whose text has a point whatever `decimal` says."""


@dataclass(frozen=True)
class Cells:
    rows: list[Row]
    notes: list[str]
    delimiter: str = ","
    ends_mid_line: bool = False
    # From a workbook: each merged range's lines and columns; and why a cell cannot be a vote.
    merged: Sequence[tuple[range, range]] = ()
    faults: dict[tuple[int, int], str] = field(default_factory=dict)


@dataclass
class Table:
    cells: Cells
    header_line: int
    header: list[str]
    rows: list[Row]  # each is blank (no cells), or exactly as wide as the header
    left_out: dict[int, str]  # line -> what it is
    # From a header of several rows: each column's other names, and what a survey tool meant.
    aliases: dict[int, list[str]] = field(default_factory=dict)
    options: set[int] = field(default_factory=set)
    metadata: set[int] = field(default_factory=set)
    blanked: set[int] = field(default_factory=set)  # the lines that held a missing value

    @cached_property
    def values(self) -> list[set[str]]:
        """Each column's distinct cells, in lower case."""
        return [set(map(str.casefold, set(self.column(at)))) for at in range(len(self.header))]

    def column(self, at: int) -> list[str]:
        return [cells[at] for _, cells in self.rows if cells]

    def names(self, columns: Sequence[int]) -> list[str]:
        return [self.header[at] for at in columns]

    def names_of(self, at: int) -> list[str]:
        return list(filter(None, [self.header[at], *self.aliases.get(at, [])]))

    def named(self, name: str) -> list[int]:
        """The columns of exactly this name, or else of this name or alias in any case."""
        width = range(len(self.header))
        return self._places.get(name) or [
            at for at in width if folded(name) in map(folded, self.names_of(at))
        ]

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for at, name in enumerate(self.header):
            places.setdefault(name, []).append(at)
        return places

    def leave_out(self, lines: Collection[int], what: str) -> None:
        self.rows = [row for row in self.rows if row[0] not in lines]
        self.left_out |= dict.fromkeys(lines, what)

    def note(self, text: str) -> None:
        self.cells.notes.append(text)


@dataclass
class Layout:
    name: str
    table: Table
    votes: list[int]  # the columns of marks, of choices, of slots, or of a long table's candidates
    voter: int | None
    weight: int | None
    value: int | None
    approves: Callable[[str], bool]
    candidates: list[str] = field(default_factory=list)
    named: dict[str, list[str]] = field(default_factory=dict)  # a cell -> the candidates in it

    @property
    def used(self) -> list[int]:
        return [at for at in (*self.votes, self.voter, self.weight, self.value) if at is not None]
