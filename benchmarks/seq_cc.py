"""A rule for a study, to measure how much of seq-cc's tau comes from its tie-breaking."""

import math

import numpy as np

from pjrplus import Election


def then_pav(election: Election, k: int) -> list:
    """seq-cc while a seat can still cover a voter, and seq-pav for the seats that are left."""
    matrix, elected = election.to_matrix().toarray(), []
    unit, seats = math.lcm(*range(1, k + 1)), np.zeros(election.num_ballots, int)
    for _ in range(k):
        gains = (election.weights * (seats == 0)) @ matrix
        if not gains.any():
            gains = (election.weights * (unit // (seats + 1))) @ matrix
        gains[elected] = -1
        elected.append(int(gains.argmax()))
        seats += matrix[:, elected[-1]]
    return [election.candidates[column] for column in elected]
