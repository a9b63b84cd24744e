"""The paper's appendix: the last breakpoint of H(U; lambda), on one preflow that is kept.

With every edge reversed, lambda sits on the source's edges. Raising it only adds excess, so the
preflow stays valid (Gallo, Grigoriadis and Tarjan, 1989). To stay in integers, lambda moves on
a grid of step 1/(k+1)^2, which is finer than the gap between any two ratios |N'| / (r + 1).
"""

from fractions import Fraction

import numpy as np

from pjrplus.axioms.pjr_plus.coverage import Coverage
from pjrplus.axioms.pjr_plus.flows.preflow import Network, maximise, network
from pjrplus.exact import Array, widened


def build(voters: Coverage) -> Network:
    """H(U; 0), reversed. Near vertex k is the dummy, which every voter is joined to."""
    k = voters.k
    supply = widened(voters.weights, (voters.total + 1) * (k + 1) ** 3) * (k + 1) ** 2
    owners = np.concatenate([voters.edge_voters(), np.arange(voters.size)])
    seats = np.concatenate([voters.seats, np.full(voters.size, k)])
    return network(seats, owners, supply[owners], np.zeros(k + 1, supply.dtype), supply)


def last_breakpoint(
    graph: Network, voters: Coverage, at_least: Fraction
) -> tuple[Fraction, Array | None, int]:
    """Return lambda_U, a group that attains it and the number of cuts; no group if it is too low.

    Each cut's line meets the empty group's at that group's ratio, and lambda moves just past it.
    The last group is a minimum cut both where it was found and at lambda_U, hence on the whole
    interval just below the last breakpoint.
    """
    grid = (voters.k + 1) ** 2
    ratio, group, cuts = Fraction(0), None, 0
    position, target = 0, max(0, -(-at_least.numerator * grid // at_least.denominator) - 1)
    while True:
        graph.excess[:] += target - position
        position = target
        seat_side, voter_side = maximise(graph)
        cuts += 1
        # The smallest source side holds the dummy exactly when some group beats the empty one.
        if not seat_side[voters.k]:
            return ratio, group if ratio >= at_least else None, cuts
        group = voters.canonical_group(voter_side, seat_side)
        ratio = Fraction(int(voters.weights[group].sum()), voters.representation(group) + 1)
        target = ratio.numerator * grid // ratio.denominator + 1
