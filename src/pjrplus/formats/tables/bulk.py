"""A large text's rows, parsed by Arrow into the columns that Python's `csv` would give."""

import re
from functools import cached_property
from typing import Any

import numpy as np

from pjrplus.exact import Array
from pjrplus.formats.tables.column import Column
from pjrplus.formats.tables.layout import Body

# Below this many characters, importing Arrow takes longer than parsing row by row.
LEAST_SIZE = 400_000
# A column counts as varied if most of its first rows differ.
FIRST_ROWS = 2_000


def parse_in_bulk(text: str, delimiter: str, first_line: int, width: int) -> Body | None:
    """None where the two parsers could differ: at a blank or uneven row, or an odd quote."""
    if len(text) < LEAST_SIZE or width < 2 or not delimiter.isascii():
        return None
    data = text.split("\n", first_line - 1)[-1].rstrip("\n").encode() + b"\n"
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    has_quotes = b'"' in data
    # Python lets spaces stand before an opening quote, and Arrow does not.
    spaced_quote = re.compile(rb'(^|[%b\n]) +"' % re.escape(delimiter.encode()))
    is_odd = has_quotes and b' "' in data and spaced_quote.search(data)
    if is_odd or np.diff(ends, prepend=-1).min() == 1:
        return None
    if not (parsed := _parse(data, delimiter, width, has_quotes)):
        return None
    heights = np.ones(len(parsed[0]), np.int64)
    if has_quotes:
        from pyarrow.compute import count_substring

        broken = (cells for cells in parsed if b"\n" in _bytes_of(cells)[0])
        heights += sum(count_substring(cells, "\n").to_numpy() for cells in broken)
    # An open quote takes in the last line's end, and so counts one line too many.
    if heights.sum() != len(ends):
        return None
    return Body(first_line + heights.cumsum() - heights, list(map(_column, parsed)), set())


def _parse(data: bytes, delimiter: str, width: int, has_quotes: bool) -> list[Any]:
    import pyarrow as pa
    from pyarrow import csv

    names, quote = list(map(str, range(width))), '"' if has_quotes else False
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=delimiter, quote_char=quote, newlines_in_values=has_quotes),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return []
    return [cells.combine_chunks() for cells in table.columns]


def _bytes_of(cells: Any) -> tuple[bytes, Array]:
    """All the cells in a row, and where each starts."""
    _, offsets, data = cells.buffers()
    starts = np.frombuffer(offsets, np.int32, len(cells) + 1)
    return data.to_pybytes()[: starts[-1]] if data else b"", starts


def _column(cells: Any) -> Column:
    data, starts = _bytes_of(cells)
    chars = np.frombuffer(data, np.uint8)
    sizes = np.diff(starts)
    is_full = sizes.min() > 0
    if sizes.max() == 1:
        # Each cell is one byte, or 0 if it is blank. Hashing them would take most of the time.
        data = data if is_full else (chars.take(starts[:-1], mode="clip") * (sizes > 0)).tobytes()
        held = bytes(b for b in (0, *range(chars.min(), int(chars.max()) + 1)) if b in data)
        codes = np.frombuffer(data.translate(bytes.maketrans(held, bytes(range(len(held))))), "u1")
        return Column([chr(byte).strip() if byte else "" for byte in held], codes)
    if 2 * len(cells[:FIRST_ROWS].unique()) > FIRST_ROWS and is_full and data.isascii():
        edges = chars[starts[:-1]], chars[starts[1:] - 1]
        if min(edges[0].min(), edges[1].min()) > ord(" "):
            return _Ids(cells, data, starts)
    coded = cells.dictionary_encode()
    return Column([text.strip() for text in coded.dictionary.to_pylist()], coded.indices.to_numpy())


class _Ids(Column):
    """Varied ASCII cells, none blank or padded. Making them strings would double the time."""

    def __init__(self, cells: Any, data: bytes, starts: Array) -> None:
        self.cells, self.lower, self.codes = cells, data.lower(), np.arange(len(cells))
        self.ends, self.sizes = starts[1:], np.diff(starts)

    @cached_property
    def texts(self) -> list[str]:  # type: ignore[override]
        return self.cells.to_numpy(zero_copy_only=False).tolist()

    def __getitem__(self, row: Any) -> Any:
        return self.cells[row].as_py()

    def is_full(self) -> bool:
        return True

    def may_hold(self, *parts: str) -> bool:
        # A single byte is found, or missed, far faster than several.
        wanted = map(str.encode, parts)
        return any(all(b in self.lower for b in part) and part in self.lower for part in wanted)

    def has_repeats(self) -> bool:
        """Most ids differ in their last eight bytes, and those sort far faster than text hashes."""
        words: Array = np.ndarray(len(self.lower) + 1, "<u8", bytes(8) + self.lower, strides=(1,))
        tails = words[self.ends] >> (8 * (8 - np.minimum(self.sizes, 8))).astype(np.uint64)
        return not np.diff(np.sort(tails)).all() and len(self.cells.unique()) < len(self)
