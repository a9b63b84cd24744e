"""Fujishige-Wolfe: decide whether a submodular function dips to a target, from an oracle alone.

The function is integer-valued with f(empty) = 0. `greedy(order)` gives its marginal values along
an order, which is a vertex of its base polytope. Wolfe's algorithm moves a convex combination x
of such vertices towards the origin. Every prefix of an order bounds the minimum from above, and
the sum of x's negative entries bounds it from below (Edmonds).

Floats only choose the orders. Both bounds are checked in integers, and if floats stall first, the
search goes on in fractions, where Wolfe's algorithm is finite.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from pjrplus.axioms.pjr_plus.submodular.corral import Corral, ExactCorral, FloatCorral
from pjrplus.exact import Array, widened

Greedy = Callable[[Array], Array]

# Squares of larger marginals would overflow a float.
FLOAT_RANGE = 2**400


def set_at_most(greedy: Greedy, size: int, target: int, magnitude: int) -> Array | None:
    """The mask of a set with f <= `target` < 0, or None. `magnitude` bounds vertices' 1-norms."""
    order = np.arange(size)
    for arithmetic in (FloatCorral, ExactCorral)[magnitude > FLOAT_RANGE :]:
        corral: Corral = arithmetic(size)
        while True:
            vertex = greedy(order)
            values = vertex[order].cumsum()
            lowest = values.argmin()
            if values[lowest] <= target:
                return order.argsort() <= lowest
            if not corral.improve(vertex):
                break
            if _proves_above(corral, target, magnitude):
                return None
            order = corral.point.argsort(kind="stable")
    raise ArithmeticError("the oracle is not submodular: the minimum-norm point left a gap")


def _proves_above(corral: Corral, target: int, magnitude: int) -> bool:
    lower: Any = np.minimum(corral.point, 0).sum()
    if not lower > target:
        return False
    # Any non-negative integer mix of vertices is a base too, so rounding costs no soundness.
    shares = corral.integer_shares()
    total = int(shares.sum())
    largest = total * max(magnitude, -target)
    mix = widened(shares, largest) @ widened(np.array(corral.vertices), largest)
    return int(np.minimum(mix, 0).sum()) > target * total
