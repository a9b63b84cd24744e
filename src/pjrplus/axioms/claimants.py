"""The distinct ballots that can be in a group: those with weight that approve a loser."""

from itertools import pairwise

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.exact import Array


class Claimants:
    def __init__(self, instance: Instance) -> None:
        election, winners = instance.election, set(instance.winners.tolist())
        columns, rows_of = election.indices.tolist(), dict[tuple[int, ...], list[int]]()
        weights = election.weights.tolist()
        for row, (first, end) in enumerate(pairwise(election.indptr.tolist())):
            if weights[row] and not winners.issuperset(ballot := tuple(columns[first:end])):
                rows_of.setdefault(ballot, []).append(row)
        self.ballots, self.rows = list(rows_of), list(rows_of.values())
        self.weights = [sum(weights[row] for row in rows) for rows in self.rows]
        self.seats: Array = np.array([len(winners.intersection(b)) for b in self.ballots], int)
