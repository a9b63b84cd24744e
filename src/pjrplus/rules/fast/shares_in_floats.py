"""Equal shares in floats, for as long as bounds from both sides prove each choice.

A voter's *load* is the sum of the payments for the approved winners, and their budget is what the
endowment exceeds that by. A candidate's *payment* is the least at which its supporters raise its
price, each paying that or all they have. Its *rate* is payment / utility, and never falls.
`endowment` and `loads` hold a lower and an upper bound each.
"""

import heapq

import numpy as np

from pjrplus.exact import Array
from pjrplus.kernels.jit import cells, float_step, kernel_with, step

UP, DOWN = 1 + 2.0**-51, 1 - 2.0**-51


@kernel_with(lambda market, *_: 10 * cells(market))
def buy_while_certain(
    market: tuple[Array, ...],
    next_clone: Array,
    whole_weights: bool,
    endowment: tuple[float, float],
    loads: Array,
    rates: Array,
    left: float,
    stops_at_ties: bool,
) -> tuple[Array, bool, bool]:
    """Buy by rising (rate, candidate) until more than `left` is spent or nothing is affordable.

    `rates` are lower bounds, and infinite for a candidate who is out or waits for a clone.
    `whole_weights` says that sums of weights are exact. Return those bought, whether a choice
    was too close to call, and whether one may have been a tie.
    """
    start, rows, _, prices, _ = market
    bought, count = np.empty(len(rates), np.int64), 0
    scratch = np.empty((2, np.diff(start).max()))
    richest = (market, scratch, whole_weights, endowment[1], loads[0], -1)
    poorest = (market, scratch, whole_weights, endowment[0], loads[1], 1)
    queue = [(rates[candidate], candidate) for candidate in np.flatnonzero(rates < np.inf)]
    heapq.heapify(queue)
    quoted_in, least = np.full(len(rates), -1), np.zeros(len(rates))
    # The one who seems cheapest, and bounds from above on its payment and its rate.
    winner, most, rate, has_met_a_tie = -1, 0.0, 0.0, False
    while left >= 0 and (len(queue) or winner >= 0):
        last_rival = len(rates) if stops_at_ties else winner
        if len(queue) and (winner < 0 or queue[0] < (rate, last_rival)):
            _, first = heapq.heappop(queue)
            if quoted_in[first] < count:
                least[first], rates[first] = _quote(richest, first, rates[first])
                quoted_in[first] = count
                if rates[first] < np.inf:
                    heapq.heappush(queue, (rates[first], first))
                continue
            if winner >= 0:
                return bought[:count], True, has_met_a_tie
            winner, (most, rate) = int(first), _quote(poorest, first, rates[first])
            continue
        if rate == np.inf:
            return bought[:count], True, has_met_a_tie
        has_met_a_tie |= len(queue) > 0 and queue[0][0] == rate
        for voter in rows[start[winner] : start[winner + 1]]:
            loads[0, voter] = (loads[0, voter] + least[winner]) * DOWN
            loads[1, voter] = (loads[1, voter] + most) * UP
        if next_clone[winner] >= 0:
            rates[next_clone[winner]] = rates[winner]
            heapq.heappush(queue, (rates[winner], next_clone[winner]))
        bought[count], rates[winner] = winner, np.inf
        count, left, winner = count + 1, left * UP - prices[winner] * DOWN, -1
    return bought[:count], False, has_met_a_tie


@step
def _quote(case: tuple, candidate: int, least_rate: float) -> tuple[float, float]:
    """Bounds on the payment and the rate: from below for the richest case, else from above.

    What the supporters raise is concave in the payment, so Newton's steps rise to it from below.
    The price is moved by more than the roundings of a sum, to the safe side.
    """
    (start, rows, weights, prices, utilities), scratch, whole_weights, endowment, loads, side = case
    price, utility, solvent = prices[candidate], utilities[candidate], 0
    for voter in rows[start[candidate] : start[candidate + 1]]:
        budget = endowment - loads[voter]
        scratch[0, np.uint32(solvent)], scratch[1, np.uint32(solvent)] = budget, weights[voter]
        solvent += budget > 0
    budgets, weights, margin = scratch[0, :solvent], scratch[1, :solvent], (solvent + 16) * 2.0**-52
    payment, target = least_rate * utility * (1 - margin), price * (1 + side * margin)
    while True:
        rich_weight, from_poor = _split(budgets, weights, payment)
        if rich_weight == 0 and from_poor < target:
            return np.inf, np.inf
        if rich_weight == 0 or (target - from_poor) / rich_weight <= payment:
            break
        payment = (target - from_poor) / rich_weight
    if whole_weights and from_poor == 0 and utility == price:
        # Equal weights then tie in floats as they do in fact, which settles the commonest ties.
        return payment, 1 / rich_weight
    return payment, max(least_rate, payment / utility)


@float_step
def _split(budgets: Array, weights: Array, payment: float) -> tuple[float, float]:
    """The weight of those who can afford the payment, and all that the others have."""
    rich_weight = from_poor = 0.0
    for at in range(len(budgets)):
        as_rich = weights[at] * (budgets[at] >= payment)
        rich_weight += as_rich
        from_poor += (weights[at] - as_rich) * budgets[at]
    return rich_weight, from_poor
