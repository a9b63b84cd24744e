"""Sequential Phragmén, from nothing or from where equal shares stopped."""

from bisect import bisect_left
from collections.abc import Hashable
from typing import Any

import numpy as np
from gmpy2 import mpq

from pjrplus.rules.fast.electorate import Electorate
from pjrplus.rules.fast.equal_shares import EqualShares
from pjrplus.rules.fast.tie_breaker import Tie


def phragmen(voters: Electorate, start: EqualShares | None = None) -> list[int]:
    """Each voter's first load is what they spent in `start`. It stops at one that does not fit."""
    elected, left = (list(start.elected), start.left) if start else ([], voters.budget)
    exact, standing = _ExactLoads(voters, start), voters.prices <= voters.budget
    standing[elected] = False
    unsupported = (standing & (voters.support == 0)).nonzero()[0].tolist()
    standing &= voters.support > 0
    # A new load is an average of old ones, so errors add up and never multiply.
    loads, error = np.zeros(len(voters.weights)), 0.0
    if start:
        least, loads = np.minimum(start.loads, np.array(start.bounds)[:, None])
        error = (loads - least).max()
    support, cheapest = np.maximum(voters.floats(voters.support), 1), voters.prices.min()
    while standing.any() and left >= cheapest:
        estimates = (voters.estimate(loads) + voters.float_prices) / support
        tied = voters.near_best(-estimates, standing, error)
        if len(tied) > 1:
            tied = exact.least_loaded(elected, tied)
        if voters.prices[tied].max() > left:
            return elected
        winner = tied[0]
        if voters.tie_breaker and len(tied) > 1:
            # What costs nothing adds no load.
            is_free = not voters.prices[tied].any()
            winner = voters.tie_breaker.pick(
                Tie(tied, elected, left, exact.history(elected), is_free)
            )
        elected.append(winner)
        standing[winner], left = False, left - int(voters.prices[winner])
        loads[voters.supporters(winner)] = estimates[winner]
        error += estimates[winner] * voters.margin
    return elected + _unsupported(voters, unsupported, elected, left)


def _unsupported(voters: Electorate, tied: list[int], elected: list[int], left: int) -> list[int]:
    """They all tie, at an infinite load."""
    prices, added = sorted(voters.prices[tied].tolist()), list[int]()
    while tied and prices[-1] <= left:
        winner = tied[0]
        if voters.tie_breaker and len(tied) > 1:
            winner = voters.tie_breaker.pick(Tie(tied, elected + added, left, is_inert=True))
        tied.remove(winner)
        added.append(winner)
        left -= prices.pop(bisect_left(prices, voters.prices[winner]))
    return added


class _ExactLoads:
    """The same rounds in fractions, worked out only when floats leave a tie open."""

    def __init__(self, voters: Electorate, start: EqualShares | None) -> None:
        self.voters, self.start = voters, start
        # A voter's load is loads[last_round[voter]], or their first load while that round is 0.
        self.loads, self.last_round = [mpq(0)], np.zeros(len(voters.weights), np.intp)

    def least_loaded(self, elected: list[int], candidates: list[int]) -> list[int]:
        if self.start:
            self.start.ledger.catch_up(self.start.elected)
            elected = elected[len(self.start.elected) :]
        for winner in elected[len(self.loads) - 1 :]:
            self.loads.append(self._load(winner))
            self.last_round[self.voters.supporters(winner)] = len(self.loads) - 1
        loads = list(map(self._load, candidates))
        least = min(loads)
        return [c for c, load in zip(candidates, loads, strict=True) if load == least]

    def history(self, elected: list[int]) -> Hashable:
        """Call it after `least_loaded`. A voter's load is the highest of their winners'."""
        later = elected[len(elected) + 1 - len(self.loads) :]
        own = frozenset(zip(later, self.loads[1:], strict=True))
        return own, self.start and self.start.ledger.history(self.start.elected)

    def _load(self, candidate: int) -> Any:
        voters, total = self.voters, mpq(int(self.voters.prices[candidate]))
        weights = voters.weight_by_class(candidate, self.last_round, len(self.loads))
        total += sum(load * w for load, w in zip(self.loads, weights, strict=True) if w)
        if self.start:
            rows = voters.supporters(candidate)
            total += self.start.ledger.spent_by(rows[self.last_round[rows] == 0])
        return total / int(voters.support[candidate])
