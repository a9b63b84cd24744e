"""The algorithm of `wolfe`, compiled, for vertices that are one offset plus a few entries.

Vertex v is `offset` with `amount[v, i]` added at `where[v, i]`. So a product of two vertices costs
their entries, not the ground set. `oracle(data, point, where, amount, target, members)` writes the
greedy vertex for the order of `point`. If a level set of `point` dips to the target, it puts that
set in `members` and returns True.
"""

from typing import Any

import numpy as np

from pjrplus.axioms.pjr_plus.submodular.factor import affine_minimiser, append, remove
from pjrplus.exact import INT64_SAFE, Array
from pjrplus.kernels.jit import float_step, step

DIPS, STAYS_ABOVE, STALLED = 0, 1, 2
# Above this, int64 leaves too few bits for the shares of the proof.
MAX_MAGNITUDE = 2**44


@float_step
def minimise(
    oracle: Any, data: Any, offset: Array, width: int, target: int, magnitude: int, members: Array
) -> int:
    base = offset.astype(np.float64)
    point, scratch = base.copy(), np.zeros(len(base))
    # The lift is a constant extra coordinate, which makes affine independence linear.
    lifted_norm = _dot(base, base) + magnitude**2.0 / len(base) ** 2
    room, count, nearest = 16, 0, np.inf
    where, amount = np.zeros((room, width), np.uint32), np.zeros((room, width), np.int64)
    factor, vectors = np.zeros((room, room)), np.zeros((4, room))
    while True:
        if count == room:
            room *= 2
            where, amount = _grown(where, room, width), _grown(amount, room, width)
            factor, vectors = _grown(factor, room, room), _grown(vectors, 4, room)
        shares, ones, along_base, products = vectors[0], vectors[1], vectors[2], vectors[3]
        if oracle(data, point, where[count], amount[count], target, members):
            return DIPS
        along_base[count] = _sparse_dot(where, amount, count, base)
        _add(where, amount, count, 1.0, scratch)
        for vertex in range(count + 1):
            shared = lifted_norm + along_base[vertex] + along_base[count]
            products[vertex] = shared + _sparse_dot(where, amount, vertex, scratch)
        _add(where, amount, count, -1.0, scratch)
        if not append(factor, ones, count, products):
            return STALLED
        shares[count] = 0
        count = _minor_cycles(where, amount, factor, vectors, count + 1)
        for at in range(len(base)):
            point[at] = base[at]
        for vertex in range(count):
            _add(where, amount, vertex, shares[vertex], point)
        lower, norm = 0.0, 0.0
        for value in point:
            lower, norm = lower + min(value, 0.0), norm + value * value
        if lower > target and _proves(where, amount, shares[:count], offset, target, magnitude):
            return STAYS_ABOVE
        if not norm < nearest:
            return STALLED
        nearest = norm


@float_step
def _minor_cycles(where: Array, amount: Array, factor: Array, vectors: Array, count: int) -> int:
    """Walk towards the affine minimiser, and drop the vertex that runs out first, until there."""
    shares, ones, along_base, affine = vectors[0], vectors[1], vectors[2], vectors[3]
    while True:
        affine_minimiser(factor, ones, count, affine)
        spent, length = -1, 1.0
        for vertex in range(count):
            if affine[vertex] < 0 and shares[vertex] < length * (shares[vertex] - affine[vertex]):
                spent, length = vertex, shares[vertex] / (shares[vertex] - affine[vertex])
        for vertex in range(count):
            shares[vertex] = max(0.0, shares[vertex] + length * (affine[vertex] - shares[vertex]))
        if spent < 0:
            return count
        remove(factor, ones, count, spent)
        count -= 1
        for vertex in range(spent, count):
            shares[vertex], along_base[vertex] = shares[vertex + 1], along_base[vertex + 1]
            for at in range(where.shape[1]):
                where[vertex, at] = where[vertex + 1, at]
                amount[vertex, at] = amount[vertex + 1, at]


@step
def _proves(
    where: Array, amount: Array, shares: Array, offset: Array, target: int, magnitude: int
) -> bool:
    """Edmonds' lower bound in integers. Any mix of vertices is a base, so rounding is harmless."""
    mix, total = np.zeros(len(offset), np.int64), 0
    for vertex in range(len(shares)):
        share = int(shares[vertex] * (INT64_SAFE // (2 * magnitude)))
        _add(where, amount, vertex, share, mix)
        total += share
    lower = 0
    for at in range(len(offset)):
        lower += min(0, mix[at] + total * offset[at])
    return lower > target * total


@float_step
def _dot(one: Array, other: Array) -> float:
    total = 0.0
    for at in range(len(one)):
        total += one[at] * other[at]
    return total


@float_step
def _sparse_dot(where: Array, amount: Array, vertex: int, dense: Array) -> float:
    total = 0.0
    for at in range(where.shape[1]):
        total += amount[vertex, at] * dense[where[vertex, at]]
    return total


@step
def _add(where: Array, amount: Array, vertex: int, times: float, dense: Array) -> None:
    for at in range(where.shape[1]):
        dense[where[vertex, at]] += times * amount[vertex, at]


@step
def _grown(table: Array, rows: int, columns: int) -> Array:
    larger = np.zeros((rows, columns), table.dtype)
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger
