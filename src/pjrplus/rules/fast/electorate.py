"""The ballots by candidate, with exact sums and float estimates over each one's supporters."""

import numpy as np
from scipy.sparse import csr_array

from pjrplus.election import Election
from pjrplus.exact import Array

# Above this total weight a float could overflow or underflow, so nothing is shortlisted.
FLOAT_RANGE = 2**400


class Electorate:
    def __init__(self, election: Election) -> None:
        self.n, self.m, self.weights = election.n, election.m, election.weights
        columns = election.to_matrix().tocsc()
        self._start, self._rows = columns.indptr.tolist(), columns.indices.astype(np.intp)
        self.support = np.zeros(self.m, self.weights.dtype)
        np.add.at(self.support, election.indices, self.weights.repeat(np.diff(election.indptr)))
        self.floats_fit = self.n < FLOAT_RANGE
        entries = self.weights.astype(float)[self._rows] if self.floats_fit else columns.data
        self._matrix = csr_array((entries, columns.indices, columns.indptr), columns.shape[::-1])
        # An estimate sums non-negative terms, each within a few roundings of the truth. Twice its
        # relative error is then well below this margin.
        self.margin = (election.num_ballots + 16) * 2.0**-50

    def supporters(self, candidate: int) -> Array:
        return self._rows[self._start[candidate] : self._start[candidate + 1]]

    def estimate(self, values: Array) -> Array:
        """For each candidate, the sum of weight * value over the supporters, in floats."""
        return self._matrix @ values

    def near_best(self, estimates: Array, standing: Array) -> list[int]:
        """The standing candidates, ascending, whose true value could be the largest."""
        if self.floats_fit:
            best = estimates[standing].max()
            standing = standing & (estimates >= best - abs(best) * self.margin)
        return np.flatnonzero(standing).tolist()

    def weight_by_class(self, candidate: int, classes: Array, count: int) -> list[int]:
        """The exact weight of the candidate's supporters in each class."""
        rows, totals = self.supporters(candidate), np.zeros(count, self.weights.dtype)
        np.add.at(totals, classes[rows], self.weights[rows])
        return totals.tolist()
