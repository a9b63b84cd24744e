"""The columns of plain ASCII rows with no quotes, parsed by Arrow."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from pjrplus.exact import Array

# A column with more values than this holds no marks.
MOST_VALUES = 100


def read_columns(body: bytes, delimiter: str, width: int) -> list["Column"]:
    """No columns if the rows differ in width."""
    names = list(map(str, range(width)))
    try:
        table = csv.read_csv(
            pa.BufferReader(body),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=delimiter, quote_char=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return []
    return [Column(column.combine_chunks()) for column in table.columns]


class Column:
    """Unless it `is_varied`, equal cells have equal `codes`, first met in `first_rows`."""

    def __init__(self, cells: Any) -> None:
        self.cells, (_, offsets, data) = cells, cells.buffers()
        self.offsets = np.frombuffer(offsets, np.int32, len(cells) + 1)
        self.text = data.to_pybytes()[: self.offsets[-1]] if data else b""
        self.codes, self.first_rows = np.frombuffer(self.text, np.uint8), list[int]()
        if len(self.text) == len(cells) and np.diff(self.offsets).all():
            # Each cell is one byte, which is its code. Hashing them would take most of the time.
            self.first_rows = [row for byte in range(128) if (row := self.text.find(byte)) >= 0]
        elif len(cells[: 2 * MOST_VALUES].unique()) <= MOST_VALUES:
            self.codes = cells.dictionary_encode().indices.to_numpy()
            # These codes count up in the order in which they first occur.
            highest = np.maximum.accumulate(self.codes)
            wanted = np.arange(min(highest[-1], MOST_VALUES) + 1, dtype=highest.dtype)
            self.first_rows = highest.searchsorted(wanted).tolist()
        self.is_varied = not 0 < len(self.first_rows) <= MOST_VALUES

    def spread(self, flags: list[bool]) -> Array:
        """For each row, the flag of the first row with its value."""
        marked = np.zeros(len(self.codes), bool)
        for code in self.codes[self.first_rows][flags]:
            marked |= self.codes == code
        return marked

    def holds_any(self, words: Collection[str]) -> bool:
        lower = self.text.lower()
        pattern = rf"(?i)^\s*({'|'.join(words)})\s*$"
        return any(word.encode() in lower for word in words) and self._matches(pattern, pc.any)

    @cached_property
    def holds_plain_ids(self) -> bool:
        """Whether the cells are distinct, and none is blank or has a space at either end."""
        text = np.frombuffer(self.text, np.uint8)
        ends, sizes = self.offsets[1:], np.diff(self.offsets)
        if not sizes.all() or min(text[ends - sizes].min(), text[ends - 1].min()) <= ord(" "):
            return False
        # Most ids differ in their last eight bytes, and those sort far faster than text hashes.
        words: Array = np.ndarray(len(text) + 1, "<u8", bytes(8) + self.text, strides=(1,))
        tails = np.sort(words[ends] >> (8 * (8 - np.minimum(sizes, 8))).astype(np.uint64))
        return bool(np.diff(tails).all()) or len(self.cells.unique()) == len(self.cells)

    def whole_numbers(self) -> Array | None:
        return (
            self.cells.cast("int64").to_numpy() if self._matches("^[0-9]{1,18}$", pc.all) else None
        )

    def _matches(self, pattern: str, of_cells: Any) -> bool:
        return of_cells(pc.match_substring_regex(self.cells, pattern)).as_py()
