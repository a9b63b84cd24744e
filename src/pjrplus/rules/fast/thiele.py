"""Approval voting and the sequential Thiele rules."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq

from pjrplus.rules.fast.electorate import Electorate


def approval_voting(voters: Electorate, elected: Sequence[int] = ()) -> list[int]:
    """Add to `elected` by falling satisfaction for the money, and skip what does not fit."""
    chosen, prices = dict.fromkeys(elected), voters.prices.tolist()
    left = voters.budget - sum(prices[candidate] for candidate in chosen)
    for candidate in np.argsort(-voters.value_for_money, kind="stable").tolist():
        if prices[candidate] <= left and candidate not in chosen:
            chosen[candidate], left = None, left - prices[candidate]
    return list(chosen)


def sequential_cc(voters: Electorate) -> list[int]:
    return _sequential_thiele(voters, [mpq(seats == 0) for seats in range(voters.budget)])


def sequential_pav(voters: Electorate) -> list[int]:
    return _sequential_thiele(voters, [mpq(1, seats + 1) for seats in range(voters.budget)])


def _sequential_thiele(voters: Electorate, gains: list[Any]) -> list[int]:
    """A voter who approves t winners gains `gains[t]` from another."""
    float_gains = np.array(gains, float)
    seats = np.zeros(len(voters.weights), np.intp)
    standing = np.ones(voters.m, bool)

    def exact_gain(candidate: int) -> Any:
        weights = voters.weight_by_class(candidate, seats, len(gains))
        return sum(gain * weight for gain, weight in zip(gains, weights, strict=True) if weight)

    for _ in gains:
        estimates = voters.estimate(float_gains[seats])
        shortlist = voters.near_best(estimates, standing)
        # A sum of non-negative floats is 0 only if every term is, so that tie is exact.
        clear = len(shortlist) == 1 or not estimates[standing].any()
        winner = shortlist[0] if clear else max(shortlist, key=exact_gain)
        standing[winner] = False
        seats[voters.supporters(winner)] += 1
    return np.flatnonzero(~standing).tolist()
