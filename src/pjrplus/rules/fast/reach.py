"""How far the endowment can rise before a run of equal shares changes, in exact arithmetic.

While a run keeps its winners and who pays all they have, each budget and payment is a linear
function of the rise. So is the slack in each comparison that the run rests on, and the run lasts
until the first slack is used up. An exact tie that lasts, which floats cannot settle, is a slack
that stays 0.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from pjrplus.rules.fast.electorate import Electorate


class Line(NamedTuple):
    """Lines compare as their values do after a very small rise."""

    value: Any
    slope: Any

    def minus(self, other: "Line", times: Any = 1) -> "Line":
        return Line(self.value - times * other.value, self.slope - times * other.slope)

    def times(self, factor: Any) -> "Line":
        return Line(self.value * factor, self.slope * factor)


# Voters with the same budget, and their weight.
Purses = list[tuple[Line, int]]


def reach(voters: Electorate, endowment: Any, elected: list[int]) -> Any:
    """Any smaller rise gives the run that elected these, in this order, and left some unbought."""
    falling = (slack for slack in _slacks(voters, endowment, elected) if slack.slope < 0)
    return min((slack.value / -slack.slope for slack in falling), default=0)


def _slacks(voters: Electorate, endowment: Any, elected: list[int]) -> Iterator[Line]:
    budgets, classes = [Line(mpq(endowment), mpq(1))], np.zeros(len(voters.weights), np.intp)
    prices, utilities = voters.prices.tolist(), voters.utilities.tolist()
    standing = set(voters.buyable.nonzero()[0].tolist())

    def purses(candidate: int) -> Purses:
        weights = voters.weight_by_class(candidate, classes, len(budgets))
        return [pair for pair in zip(budgets, weights, strict=True) if pair[1]]

    for winner in elected:
        standing.remove(winner)
        payment = _payment(own := purses(winner), prices[winner])
        yield from (max(budget, payment).minus(min(budget, payment)) for budget, _ in own)
        for rival in standing:
            at_the_same_rate = payment.times(mpq(utilities[rival], utilities[winner]))
            capped = [(min(budget, at_the_same_rate), weight) for budget, weight in purses(rival)]
            # A minimum lies below the line that is lower now, so this understates the slack.
            yield _shortfall(capped, prices[rival])
        rows = voters.supporters(winner)
        payers, places = np.unique(classes[rows], return_inverse=True)
        classes[rows] = len(budgets) + places
        budgets += [budgets[old].minus(min(budgets[old], payment)) for old in payers.tolist()]
    yield from (_shortfall(purses(rival), prices[rival]) for rival in standing)


def _shortfall(purses: Purses, price: int) -> Line:
    owed = Line(mpq(price), mpq(0))
    for budget, weight in purses:
        owed = owed.minus(budget, weight)
    return owed


def _payment(purses: Purses, price: int) -> Line:
    owed, paying = Line(mpq(price), mpq(0)), sum(weight for _, weight in purses)
    for budget, weight in sorted(purses):
        if budget.times(paying) >= owed:
            break
        owed, paying = owed.minus(budget, weight), paying - weight
    return owed.times(mpq(1, paying))
