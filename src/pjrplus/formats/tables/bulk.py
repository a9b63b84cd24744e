"""A large, clean matrix: the guesses see a sample of its rows, and Arrow reads all of them.

The sample holds the first and the last rows, and the first row with each of a column's values. So
the guesses see the same values as in the whole file. Wherever that does not settle the reading, and
on any fault, the file is left to the reader that goes row by row. Only that one words an error.
"""

import copy
from contextlib import suppress
from typing import Any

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
from pjrplus.matrices import matrix_rows
from pjrplus.text import one_space

# Below this many characters, importing Arrow takes longer than reading row by row.
LEAST_SIZE = 400_000
FIRST_ROWS, MOST_VALUES = 250, 100


class NotClean(Exception):
    pass


def read_bulk(source: Source, asked: Asked) -> tuple[Layout, Election] | None:
    if (
        source.path.suffix.lower() in DELIMITED
        and len(source.text) >= LEAST_SIZE
        and not asked.where
    ):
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
        self.columns = self._parse(len(rows[0][1]))

    def read(self) -> tuple[Layout, Election]:
        codes = [column.indices.to_numpy() for column in self.columns]
        # Codes count up in the order of first appearance.
        firsts = [
            np.maximum.accumulate(own).searchsorted(
                np.arange(min(len(column.dictionary), MOST_VALUES), dtype=own.dtype)
            )
            for own, column in zip(codes, self.columns, strict=True)
        ]
        layout = self._guess(
            np.unique(np.concatenate([np.arange(FIRST_ROWS), *firsts, [len(self.ends) - 1]]))
        )
        cells_on, marks = (
            dict(layout.table.rows),
            np.empty((len(layout.votes), len(self.ends)), bool),
        )
        answered = np.zeros(len(self.ends), bool)
        for own, at in zip(marks, layout.votes, strict=True):
            values = [cells_on[row + 2][at] for row in firsts[at].tolist()]
            own[:] = np.array(list(map(layout.approves, values))).take(codes[at])
            answered |= all(values) or np.array(list(map(bool, values))).take(codes[at])
        (silent,), kept = (
            (~answered).nonzero(),
            answered if self.asked.unanswered == "skip" else slice(None),
        )
        # A row with nothing in it may be padding.
        _require(not len(silent) or layout.voter is not None)
        self._check_voters(layout)
        indptr, indices, _ = matrix_rows(np.ascontiguousarray(marks.T[kept]))
        weights = None if layout.weight is None else self._weights(layout.weight)[kept]
        settle_unanswered(
            layout.table, set((silent + 2).tolist()), len(silent), self.asked.unanswered
        )
        return layout, from_columns(indptr, indices, tuple(layout.candidates), weights)

    def _excerpt(self, rows: Array) -> Source:
        starts, excerpt = np.where(rows > 0, self.ends[rows - 1] + 1, 0), copy.copy(self.source)
        lines = (
            self.body[start : end + 1] for start, end in zip(starts, self.ends[rows], strict=True)
        )
        excerpt.text = f"{one_space(self.header)}\n{b''.join(lines).decode()}"
        return excerpt

    def _parse(self, width: int) -> list[Any]:
        import pyarrow as pa
        from pyarrow import csv

        names = list(map(str, range(width)))
        try:
            table = csv.read_csv(
                pa.BufferReader(self.body),
                csv.ReadOptions(column_names=names, use_threads=False),
                csv.ParseOptions(self.delimiter, quote_char=False, ignore_empty_lines=False),
                csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            raise NotClean from None
        _require(len(table) == len(self.ends) and b"\n\n" not in self.body)
        return [column.combine_chunks().dictionary_encode() for column in table.columns]

    def _guess(self, sample: Array) -> Layout:
        source, lines = self.source, [1, *(sample + 2).tolist()]
        parsed = self._excerpt(sample).rows(self.delimiter)
        rows = [(line, cells) for line, (_, cells) in zip(lines, parsed, strict=True)]
        layout = find_layout(
            Cells(rows, [*source.notes], self.delimiter, source.ends_mid_line), self.asked
        )
        table = layout.table
        _require(layout.name == "matrix" and [line for line, _ in table.rows] == lines[1:])
        varied = {
            at for at, column in enumerate(self.columns) if len(column.dictionary) > MOST_VALUES
        }
        _require(varied.isdisjoint(layout.votes) and len(table.header) == len(self.columns))
        # Some notes count rows, or speak of all the values in a column.
        _require(
            table.cells.notes == source.notes or not (self.asked.approve or varied - {*layout.used})
        )
        return layout

    def _check_voters(self, layout: Layout) -> None:
        """Each column that labels the rows has no total; and the ids are plain and distinct."""
        import pyarrow.compute as pc

        odd = rf"(?i)^\s*({'|'.join(TOTALS)})\s*$"
        for at, column in enumerate(self.columns):
            if is_id := at == layout.voter or role_of(layout.table.header[at]) == "voter":
                _require(len(column.dictionary) == len(self.ends))
            if is_id or len(column.dictionary) > MOST_VALUES:
                pattern = odd + r"|^$|^[\x00- ]|[\x00- ]$" * is_id
                _require(not pc.any(pc.match_substring_regex(column.dictionary, pattern)).as_py())

    def _weights(self, at: int) -> Array:
        import pyarrow.compute as pc

        values = self.columns[at].dictionary
        _require(pc.all(pc.match_substring_regex(values, "^[0-9]{1,18}$")).as_py())
        return values.cast("int64").to_numpy().take(self.columns[at].indices.to_numpy())


def _require(condition: object) -> None:
    if not condition:
        raise NotClean
