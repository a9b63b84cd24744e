"""The Cholesky factor R of a corral's Gram matrix, updated as vertices come and go.

`ones` solves R^T z = 1, so that the affine minimiser takes one triangular solve. Loops run over
slices from 0, which is the form that compiles to vector instructions.
"""

import math

from pjrplus.exact import Array
from pjrplus.kernels.jit import float_step


@float_step
def append(factor: Array, ones: Array, count: int, products: Array) -> bool:
    """Add the vertex with these products, its own last. Return False if it is dependent."""
    norm = products[count]
    pivot, rest = norm, 1.0
    for row in range(count):
        factor[row, count] = entry = products[row] / factor[row, row]
        pivot -= entry * entry
        rest -= entry * ones[row]
        later, along = products[row + 1 : count], factor[row, row + 1 : count]
        for at in range(len(later)):
            later[at] -= entry * along[at]
    if not pivot > 1e-15 * norm:
        return False
    factor[count, count] = math.sqrt(pivot)
    ones[count] = rest / factor[count, count]
    return True


@float_step
def remove(factor: Array, ones: Array, count: int, spent: int) -> None:
    """Delete a column, and make the factor triangular again by Givens rotations."""
    for row in range(count):
        tail = factor[row, max(spent, row - 1) : count]
        for at in range(len(tail) - 1):
            tail[at] = tail[at + 1]
    for row in range(spent, count - 1):
        upper, lower = factor[row, row : count - 1], factor[row + 1, row : count - 1]
        length = math.sqrt(upper[0] ** 2 + lower[0] ** 2)
        cos, sin = upper[0] / length, lower[0] / length
        for at in range(len(upper)):
            above, below = upper[at], lower[at]
            upper[at], lower[at] = cos * above + sin * below, cos * below - sin * above
        above, below = ones[row], ones[row + 1]
        ones[row], ones[row + 1] = cos * above + sin * below, cos * below - sin * above


@float_step
def affine_minimiser(factor: Array, ones: Array, count: int, shares: Array) -> None:
    total = 0.0
    for row in range(count - 1, -1, -1):
        along, later = factor[row, row + 1 : count], shares[row + 1 : count]
        known = 0.0
        for at in range(len(later)):
            known += along[at] * later[at]
        shares[row] = (ones[row] - known) / factor[row, row]
        total += shares[row]
    for row in range(count):
        shares[row] /= total
