"""The distinct ballots that can be in a group: those with weight that approve a loser."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from pjrplus.axioms.blocks import count_marked, row_lengths
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.results import Proposal
from pjrplus.exact import Array, Number, simplest, sums_by


def claiming_rows(instance: Instance) -> tuple[Array, Array]:
    """The rows that can be in a group, and how many winners each approves."""
    election = instance.election
    seats = count_marked(election.indptr, election.indices, instance.seat_of >= 0)
    (rows,) = ((election.weights > 0) & (seats < row_lengths(election.indptr))).nonzero()
    return rows, seats[rows]


class Claimants:
    """Sparse rows like an election's, in order of first appearance."""

    def __init__(self, instance: Instance) -> None:
        self.instance, election = instance, instance.election
        self.rows, seats = claiming_rows(instance)
        columns, numbers = election.indices.data, dict[bytes, int]()
        spans = zip(
            election.indptr[self.rows].data, election.indptr[self.rows + 1].data, strict=True
        )
        watched = instance.clock.watched(spans, every=1024)
        self.of_row = np.fromiter(
            (numbers.setdefault(columns[a:b].tobytes(), len(numbers)) for a, b in watched), np.intp
        )
        self.indices = np.frombuffer(b"".join(numbers), election.indices.dtype)
        self.indptr = np.cumsum([0, *map(len, numbers)]) // columns.itemsize
        self.weights = sums_by(self.of_row, election.weights[self.rows], len(numbers))
        self.seats = np.empty(len(numbers), np.int64)
        self.seats[self.of_row] = seats

    def proposal(self, by_column: Mapping[int, Number], members: Array, joins: Array) -> Proposal:
        """From the fraction of each candidate that is proposed, and of each member who joins."""
        columns, labels = sorted(by_column), self.instance.election.candidates
        place = np.full(len(self.weights), -1)
        place[members] = np.arange(len(members))
        joined = place[self.of_row] >= 0
        return Proposal(
            candidate=next(labels[c] for c in columns if self.instance.claimable[c]),
            voters=tuple(self.rows[joined].tolist()),
            level=simplest(Fraction(sum(by_column.values()))),
            size=simplest(Fraction(self.weights[members].astype(object) @ joins)),
            candidates=tuple(labels[column] for column in columns),
            candidate_fractions=tuple(by_column[column] for column in columns),
            voter_fractions=tuple(joins[place[self.of_row[joined]]].tolist()),
        )
