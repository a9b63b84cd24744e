"""Two rules as a researcher would write them."""

from collections.abc import Callable

import numpy as np

from pjrplus import Election


def _greedy(election: Election, k: int, gain: Callable[[np.ndarray], np.ndarray]) -> list:
    ballots, winners = election.to_matrix().toarray(), []
    for _ in range(k):
        scores = gain(ballots[:, winners].sum(axis=1) + 1.0) @ ballots
        scores[winners] = -1
        winners.append(int(scores.argmax()))
    return [election.candidates[column] for column in winners]


def harmonic(election: Election, k: int) -> list:
    return _greedy(election, k, lambda seat: 1 / seat)


def squared(election: Election, k: int) -> list:
    return _greedy(election, k, lambda seat: 1 / seat**2)
