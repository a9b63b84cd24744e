"""Read sparse rows in blocks, so that NumPy's temporaries stay small and its calls short."""

from collections.abc import Iterator

import numpy as np

from pjrplus.exact import Array

BLOCK_ENTRIES = 2**18


def blocks(indptr: Array) -> Iterator[tuple[slice, slice]]:
    """Each block's rows and entries."""
    first, count, total = 0, len(indptr) - 1, int(indptr[-1])
    while first < count:
        reach = indptr.dtype.type(min(total, int(indptr[first]) + BLOCK_ENTRIES))
        end = max(first + 1, int(indptr.searchsorted(reach, "right")) - 1)
        yield slice(first, end), slice(int(indptr[first]), int(indptr[end]))
        first = end


def row_lengths(indptr: Array) -> Array:
    return (indptr[1:] - indptr[:-1]).astype(np.int64)


def count_marked(indptr: Array, indices: Array, marked: Array) -> Array:
    """For each row, how many of its columns are marked."""
    counts = np.empty(len(indptr) - 1, np.int64)
    for rows, entries in blocks(indptr):
        running = np.zeros(entries.stop - entries.start + 1, np.int32)
        marked.take(indices[entries]).cumsum(out=running[1:])
        counts[rows] = row_lengths(running[indptr[rows.start : rows.stop + 1] - entries.start])
    return counts
