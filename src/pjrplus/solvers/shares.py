"""Equal shares in floats, for as long as bounds from both sides prove each choice.

A voter's *load* is the sum of the payments for the approved winners, and their budget is what the
endowment exceeds that by. A candidate's *payment* is the least at which its supporters raise its
price, each paying that or all they have. Its *rate* is payment / price, and never falls.
`endowment` and `loads` hold a lower and an upper bound each.
"""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.jit import float_step, kernel, step

UP, DOWN = 1 + 2.0**-51, 1 - 2.0**-51


@kernel
def buy_while_certain(
    market: tuple[Array, ...],
    whole_weights: bool,
    endowment: tuple[float, float],
    loads: Array,
    rates: Array,
    left: float,
) -> tuple[Array, bool]:
    """Buy by rising (rate, candidate) until more than `left` is spent or nothing is affordable.

    `rates` are lower bounds, and infinite for a candidate who is out. Return those bought, and
    whether a choice was too close to call. `whole_weights` says that sums of weights are exact.
    """
    start, rows, _, _ = market
    bought, count = np.empty(len(rates), np.int64), 0
    richest, poorest = (endowment[1], loads[0], -1), (endowment[0], loads[1], 1)
    while left >= 0:
        winner = int(np.argmin(rates))
        if rates[winner] == np.inf:
            break
        least, rates[winner] = _quote(market, whole_weights, richest, winner, rates[winner])
        for rival in range(len(rates)):
            if _before(rates, rival, rates[winner], winner):
                payment, rates[rival] = _quote(market, whole_weights, richest, rival, rates[rival])
                if _before(rates, rival, rates[winner], winner):
                    least, winner = payment, rival
        if rates[winner] == np.inf:
            break
        most, rate = _quote(market, whole_weights, poorest, winner, rates[winner])
        for rival in range(len(rates)):
            if _before(rates, rival, rate, winner):
                rates[rival] = _quote(market, whole_weights, richest, rival, rates[rival])[1]
                if _before(rates, rival, rate, winner):
                    return bought[:count], True
        if rate == np.inf:
            return bought[:count], True
        for voter in rows[start[winner] : start[winner + 1]]:
            loads[0, voter] = (loads[0, voter] + least) * DOWN
            loads[1, voter] = (loads[1, voter] + most) * UP
        bought[count], rates[winner] = winner, np.inf
        count, left = count + 1, left * UP - market[3][winner] * DOWN
    return bought[:count], False


@step
def _before(rates: Array, rival: int, rate: float, winner: int) -> bool:
    tied = rates[rival] == rate and rival < winner
    return rival != winner and rates[rival] < np.inf and (rates[rival] < rate or tied)


@step
def _quote(
    market: tuple[Array, ...],
    whole_weights: bool,
    case: tuple[float, Array, int],
    candidate: int,
    least_rate: float,
) -> tuple[float, float]:
    """Bounds on the payment and the rate: from below for the richest case, else from above.

    What the supporters raise is concave in the payment, so Newton's steps rise to it from below.
    The price is moved by more than the roundings of a sum, to the safe side.
    """
    start, rows, weights, prices = market
    (endowment, loads, side), price = case, prices[candidate]
    supporters = rows[start[candidate] : start[candidate + 1]]
    margin = (len(supporters) + 16) * 2.0**-52
    payment, target = least_rate * price * (1 - margin), price * (1 + side * margin)
    while True:
        rich_weight, from_poor = _split(supporters, weights, loads, endowment, payment)
        if rich_weight == 0 and from_poor < target:
            return np.inf, np.inf
        if rich_weight == 0 or (target - from_poor) / rich_weight <= payment:
            break
        payment = (target - from_poor) / rich_weight
    if whole_weights and from_poor == 0:
        # Equal weights then tie in floats as they do in fact, which settles the commonest ties.
        return payment, 1 / rich_weight
    return payment, max(least_rate, payment / price)


@float_step
def _split(
    supporters: Array, weights: Array, loads: Array, endowment: float, payment: float
) -> tuple[float, float]:
    """The weight of those who can afford the payment, and all that the others have."""
    rich_weight = from_poor = 0.0
    for at in range(len(supporters)):
        weight, budget = weights[supporters[at]], endowment - loads[supporters[at]]
        rich_weight += weight if budget >= payment else 0.0
        from_poor += weight * budget if (budget > 0) & (budget < payment) else 0.0
    return rich_weight, from_poor
