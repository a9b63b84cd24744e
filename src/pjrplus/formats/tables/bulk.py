"""A large, clean matrix: the guesses see a sample of its rows, and Arrow reads all of them.

The sample holds the first and the last rows, and the first row with each of a column's values. So
the guesses see the same values as in the whole file. Wherever that does not settle the reading, and
on any fault, the file is left to the reader that goes row by row. Only that one words an error.
"""

import copy
from contextlib import suppress

import numpy as np

from pjrplus.election import Election, from_columns
from pjrplus.errors import InputError
from pjrplus.exact import Array
from pjrplus.formats.options import DELIMITED
from pjrplus.formats.source import Source
from pjrplus.formats.tables.cells import find_delimiter
from pjrplus.formats.tables.guess import find_layout
from pjrplus.formats.tables.guess.rows import TOTALS
from pjrplus.formats.tables.guess.words import role_of
from pjrplus.formats.tables.layout import Asked, Cells, Layout
from pjrplus.formats.tables.unanswered import settle_unanswered
from pjrplus.limits import check_limit
from pjrplus.text import one_space

# Below this many characters, importing Arrow takes longer than reading row by row.
LEAST_SIZE = 400_000
FIRST_ROWS = 250


class NotClean(Exception):
    pass


def read_bulk(source: Source, asked: Asked) -> tuple[Layout, Election] | None:
    is_large = source.path.suffix.lower() in DELIMITED and len(source.text) >= LEAST_SIZE
    if is_large and not asked.where:
        with suppress(NotClean, InputError):
            return _Bulk(source, asked).read()
    return None


class _Bulk:
    """Row r of the body is on line r + 2."""

    def __init__(self, source: Source, asked: Asked) -> None:
        self.source, self.asked = source, asked
        self.header, _, body = source.text.partition("\n")
        _require(body.isascii() and '"' not in body)
        self.body = body.rstrip("\n").encode() + b"\n"
        self.ends = np.flatnonzero(np.frombuffer(self.body, np.uint8) == ord("\n"))
        _require(len(self.ends) > FIRST_ROWS)
        head = self._excerpt(np.arange(FIRST_ROWS))
        self.delimiter = find_delimiter(head, asked)
        rows = list(head.rows(self.delimiter))
        # Most files that are no matrix show that here, before their bulk is read.
        _require(rows[1][0] == 2 and self.delimiter.isascii() and len(rows[0][1]) > 1)
        _require(find_layout(Cells(rows, [], self.delimiter), asked).name == "matrix")
        from pjrplus.formats.tables.arrow_columns import read_columns

        self.columns = read_columns(self.body, self.delimiter, len(rows[0][1]))
        # Arrow skips blank lines, so this shows that there are none.
        _require(self.columns and len(self.columns[0].cells) == len(self.ends))

    def read(self) -> tuple[Layout, Election]:
        firsts = {row for column in self.columns for row in column.first_rows}
        layout = self._guess(np.array(sorted({*range(FIRST_ROWS), *firsts, len(self.ends) - 1})))
        table, answered = layout.table, np.zeros(len(self.ends), bool)
        for at, column in enumerate(self.columns):
            if at == layout.voter or role_of(table.header[at]) == "voter":
                _require(column.holds_plain_ids)
            _require(not (column.is_varied and column.holds_any(TOTALS)))
        cells_on, marks = dict(table.rows), np.empty((len(layout.votes), len(answered)), bool)
        for own, at in zip(marks, layout.votes, strict=True):
            values = [cells_on[row + 2][at] for row in self.columns[at].first_rows]
            own[:] = self.columns[at].spread(list(map(layout.approves, values)))
            answered |= all(values) or self.columns[at].spread(list(map(bool, values)))
        silent = (np.flatnonzero(~answered) + 2).tolist()
        # A row with nothing in it may be padding.
        _require(not silent or layout.voter is not None)
        settle_unanswered(table, set(silent), len(silent), self.asked.unanswered)
        kept = answered if self.asked.unanswered == "skip" else slice(None)
        weights = None
        if layout.weight is not None:
            if (stated := self.columns[layout.weight].whole_numbers()) is None:
                raise NotClean
            weights = stated[kept]
        return layout, _election(marks[:, kept], layout.candidates, weights)

    def _excerpt(self, rows: Array) -> Source:
        starts, excerpt = np.where(rows > 0, self.ends[rows - 1] + 1, 0), copy.copy(self.source)
        lines = (
            self.body[start : end + 1] for start, end in zip(starts, self.ends[rows], strict=True)
        )
        excerpt.text = f"{one_space(self.header)}\n{b''.join(lines).decode()}"
        return excerpt

    def _guess(self, sample: Array) -> Layout:
        source, lines = self.source, [1, *(sample + 2).tolist()]
        parsed = self._excerpt(sample).rows(self.delimiter)
        rows = [(line, cells) for line, (_, cells) in zip(lines, parsed, strict=True)]
        layout = find_layout(
            Cells(rows, [*source.notes], self.delimiter, source.ends_mid_line), self.asked
        )
        table = layout.table
        _require(layout.name == "matrix" and [line for line, _ in table.rows] == lines[1:])
        varied = {at for at, column in enumerate(self.columns) if column.is_varied}
        _require(varied.isdisjoint(layout.votes) and len(table.header) == len(self.columns))
        # Some notes count rows, or speak of all the values in a column.
        _require(
            table.cells.notes == source.notes or not (self.asked.approve or varied - {*layout.used})
        )
        return layout


def _election(marks: Array, candidates: list[str], weights: Array | None) -> Election:
    """`marks` has a row for each candidate."""
    check_limit("ballots", marks.shape[1])
    indptr = np.append(0, marks.sum(axis=0, dtype=np.uint32).cumsum(dtype=np.int64))
    numbers = np.tile(np.arange(len(marks), dtype=np.min_scalar_type(len(marks))), marks.shape[1])
    return from_columns(
        indptr, numbers[np.flatnonzero(marks.T.ravel())], tuple(candidates), weights
    )


def _require(condition: object) -> None:
    if not condition:
        raise NotClean
