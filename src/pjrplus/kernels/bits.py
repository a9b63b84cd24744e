"""Sets of candidates as rows of 64-bit words."""

from typing import Any

import numpy as np

from pjrplus.exact import Array
from pjrplus.kernels.jit import inlined_step

NONE, ONE = np.uint64(0), np.uint64(1)
PAIRS, NIBBLES = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
BYTES, BYTE_ONES = np.uint64(0x0F0F0F0F0F0F0F0F), np.uint64(0x0101010101010101)


def packed(rows: Array, members: Array, count: int, m: int) -> Array:
    """`count` sets, where set `rows[i]` holds `members[i]`."""
    words = np.zeros((count, (m + 63) // 64), np.uint64)
    np.bitwise_or.at(words, (rows, members >> 6), ONE << (members & 63).astype(np.uint64))
    return words


@inlined_step
def ones(word: Any) -> Any:
    """LLVM knows this form, and makes it one instruction."""
    word -= word >> ONE & PAIRS
    word = (word & NIBBLES) + (word >> np.uint64(2) & NIBBLES)
    return np.int64((word + (word >> np.uint64(4)) & BYTES) * BYTE_ONES >> np.uint64(56))


@inlined_step
def bit(member: int) -> Any:
    return ONE << np.uint64(member & 63)


@inlined_step
def lowest(word: Any) -> Any:
    return ones(~word & (word - ONE))
