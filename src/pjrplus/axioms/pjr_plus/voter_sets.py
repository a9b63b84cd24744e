"""The voter sets U that the paper's algorithms try, and the metering of their work."""

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.coverage import Coverage
from pjrplus.exact import Array
from pjrplus.kernels.sparse import take_rows, transpose

Answer = TypeVar("Answer")


class VoterSets:
    def __init__(self, instance: Instance) -> None:
        began = perf_counter()
        election = instance.election
        self.instance = instance
        self.start, self.rows = transpose(election.indptr, election.indices, election.m)
        seats = instance.seat_of[election.indices]
        self.seats = seats[seats >= 0]
        self.indptr = np.concatenate([[0], np.cumsum(seats >= 0)])[election.indptr]
        self.outside = np.ones((instance.k, election.num_ballots), bool)
        for seat, winner in enumerate(instance.winners):
            self.outside[seat, self._supporters(winner)] = False
        instance.effort.build_seconds += perf_counter() - began

    def whole(self) -> Iterator[tuple[int, Array]]:
        """U = N_c, for each loser c."""
        for candidate in np.flatnonzero(self.instance.seat_of < 0).tolist():
            yield candidate, self._supporters(candidate)

    def restricted(self) -> Iterator[tuple[int, Array]]:
        """U = N_c minus N_w, for each loser c and winner w."""
        for candidate, rows in self.whole():
            for outside in self.outside:
                yield candidate, rows[outside[rows]]

    def weight(self, rows: Array) -> int:
        return int(self.instance.election.weights[rows].sum())

    def metered(
        self,
        rows: Array,
        total: int,
        build: Callable[..., Any],
        solve: Callable[..., Answer],
        *arguments: Any,
    ) -> Answer:
        """Build the graph on these voters and solve it, timing the two apart."""
        began = perf_counter()
        indptr, seats = take_rows(self.indptr, self.seats, rows)
        weights = self.instance.election.weights[rows]
        voters = Coverage(indptr, seats, weights, total, self.instance.k)
        graph = build(voters, *arguments)
        built = perf_counter()
        answer = solve(graph, voters, *arguments)
        self.instance.effort.build_seconds += built - began
        self.instance.effort.solve_seconds += perf_counter() - built
        return answer

    def _supporters(self, candidate: int) -> Array:
        return self.rows[self.start[candidate] : self.start[candidate + 1]]
