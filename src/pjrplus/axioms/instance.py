"""An election with a committee, in the form that the methods take."""

from collections.abc import Iterable

import numpy as np

from pjrplus.axioms.results import Effort, Violation
from pjrplus.election import Election, Label, committee_columns
from pjrplus.errors import InputError
from pjrplus.exact import Array


class Instance:
    """Seats are the winners, numbered 0..k-1 in the order of the candidates.

    Money is in the election's integer units. With no costs each price is 1, and the budget is k.
    """

    def __init__(self, election: Election, committee: Iterable[Label]) -> None:
        if not isinstance(election, Election):
            raise InputError(f"expected a pjrplus.Election, not {type(election).__name__}")
        self.election, self.prices = election, election.prices
        self.winners = np.array(committee_columns(election, committee), np.intp)
        self.n, self.k = election.n, len(self.winners)
        self.seat_of = np.full(election.m, -1, np.int32)
        self.seat_of[self.winners] = np.arange(self.k)
        self.effort = Effort()
        # The candidates that a group may claim, and those of them that the money left would buy.
        self.claimable, self.fits = self.seat_of < 0, np.zeros(election.m, bool)
        self.budget = self.spent = self.top_level = self.k
        if election.money:
            self.budget, self.spent = election.money.budget, int(self.prices[self.winners].sum())
            self.claimable &= (self.prices > 0) & (self.prices <= self.budget)
            self.fits = self.claimable & (self.prices <= self.budget - self.spent)
            self.top_level = self.spent + int(self.prices[self.claimable].max(initial=1))

    def violation(self, candidate: int, rows: Array, level: int) -> Violation:
        weights = self.election.weights[rows]
        voters = tuple(rows[weights > 0].tolist())
        return Violation(self.election.candidates[candidate], voters, level, int(weights.sum()))
