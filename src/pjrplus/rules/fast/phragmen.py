"""Sequential Phragmén, from nothing or from where equal shares stopped."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from pjrplus.rules.fast.electorate import Electorate
from pjrplus.rules.fast.equal_shares import Spending
from pjrplus.rules.fast.thiele import approval_voting


def phragmen(voters: Electorate, k: int, start: Spending | None = None) -> list[int]:
    """Each voter's first load is what they spent in `start`."""
    elected = list(start.elected) if start else []
    standing = voters.support > 0
    standing[elected] = False
    # A voter's load is loads[last_round[voter]], or their first load while that round is 0.
    loads, last_round = [mpq(0)], np.zeros(len(voters.weights), np.intp)
    float_load, float_support = np.zeros(len(last_round)), np.ones(voters.m)
    if start:
        spent = start.endowment - start.budgets
        float_load = (spent / start.price).astype(float)
    if voters.floats_fit:
        float_support = np.maximum(voters.support, 1).astype(float)

    def exact_load(candidate: int) -> Any:
        weights = voters.weight_by_class(candidate, last_round, len(loads))
        total = mpq(1) + sum(load * weight for load, weight in zip(loads, weights, strict=True))
        if start:
            rows = voters.supporters(candidate)
            rows = rows[last_round[rows] == 0]
            total += mpq(spent[rows] @ voters.weights[rows], start.price)
        return total / int(voters.support[candidate])

    while len(elected) < k and standing.any():
        estimates = (voters.estimate(float_load) + 1) / float_support
        shortlist = voters.near_best(-estimates, standing)
        load, winner = min((exact_load(candidate), candidate) for candidate in shortlist)
        elected.append(winner)
        standing[winner] = False
        rows = voters.supporters(winner)
        last_round[rows], float_load[rows] = len(loads), float(load)
        loads.append(load)
    # Any seat that is left goes to the earliest candidates with no support.
    return approval_voting(voters, k, elected)
