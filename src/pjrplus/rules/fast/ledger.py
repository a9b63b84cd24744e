"""Equal shares in exact arithmetic, for the choices that floats leave open."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz

from pjrplus.exact import Array, sums_by
from pjrplus.kernels.sparse import take_rows
from pjrplus.rules.fast.electorate import Electorate


class Ledger:
    """One exact payment for each winner. A voter's load is the sum of those that they approve.

    Loads are held in floats alone, and are summed exactly only where a comparison is close.
    """

    def __init__(self, voters: Electorate, endowment: Any) -> None:
        self.voters, self.endowment = voters, endowment
        self.float_loads = np.zeros(len(voters.weights))
        # Payments share one denominator, since adding fractions this long is slow.
        self._numerators, self._denominator = np.zeros(0, object), mpz(1)
        self._seat_of = np.full(voters.m, -1)

    def catch_up(self, elected: list[int]) -> None:
        for candidate in elected[len(self._numerators) :]:
            self.enter(candidate, self.payment(candidate))

    def enter(self, candidate: int, payment: Any) -> None:
        scaled = payment * self._denominator
        self._seat_of[candidate] = len(self._numerators)
        self._numerators = np.append(self._numerators * scaled.denominator, [None])
        self._numerators[-1] = scaled.numerator
        self._denominator *= scaled.denominator
        if self.voters.floats_fit:
            self.float_loads[self.voters.supporters(candidate)] += float(payment)

    def history(self, elected: list[int]) -> Hashable:
        """The winners with their payments, which decide each voter's load in any order."""
        payments = (mpq(numerator, self._denominator) for numerator in self._numerators)
        return frozenset(zip(elected, payments, strict=True))

    def payment(self, candidate: int) -> Any:
        """The least at which the supporters raise the price, or None."""
        rows, owed = self.voters.supporters(candidate), mpq(int(self.voters.prices[candidate]))
        rows = rows[~self._loaded_beyond(rows, self.endowment)]
        while paying := self.voters.weight(rows):
            poor = self._loaded_beyond(rows, self.endowment - owed / paying)
            if not poor.any():
                return owed / paying
            owed -= self.endowment * self.voters.weight(rows[poor]) - self._total_load(rows[poor])
            rows = rows[~poor]
        return None

    def spent_by(self, rows: Array) -> Any:
        broke = self._loaded_beyond(rows, self.endowment)
        return self.endowment * self.voters.weight(rows[broke]) + self._total_load(rows[~broke])

    def _total_load(self, rows: Array) -> Any:
        voter, seat = self._approvals(rows)
        payers = sums_by(seat, self.voters.weights[rows][voter], len(self._numerators))
        return mpq(payers.astype(object) @ self._numerators, self._denominator)

    def _loaded_beyond(self, rows: Array, bar: Any) -> Array:
        beyond, close = np.zeros(len(rows), bool), np.ones(len(rows), bool)
        if self.voters.floats_fit:
            gaps = self.float_loads[rows] - float(bar)
            beyond, close = gaps > 0, abs(gaps) <= abs(float(bar)) * self.voters.margin
        if close.any():
            voter, seat = self._approvals(rows[close])
            loads = sums_by(voter, self._numerators[seat], int(close.sum()))
            beyond[close] = loads > bar.numerator * self._denominator // bar.denominator
        return beyond

    def _approvals(self, rows: Array) -> tuple[Array, Array]:
        """For each of their approvals of a winner, the position in `rows` and the winner's seat."""
        election = self.voters.election
        start, columns = take_rows(election.indptr, election.indices, rows)
        voter, seat = np.arange(len(rows)).repeat(np.diff(start)), self._seat_of[columns]
        return voter[seat >= 0], seat[seat >= 0]
