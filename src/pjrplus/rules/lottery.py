"""The rule `random`."""

import numpy as np

from pjrplus.election import Election


def draw(election: Election, k: int | None, seed: int) -> list[int]:
    order = np.random.default_rng(seed).permutation(election.m).tolist()
    if not election.money:
        return order[:k]
    chosen, left = [], election.money.budget
    for column in order:
        if (price := election.money.units[column]) <= left:
            chosen.append(column)
            left -= price
    return chosen
