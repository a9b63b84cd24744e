"""The method of equal shares, with money as Python integers over one common denominator."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from gmpy2 import mpq

from pjrplus.exact import Array
from pjrplus.rules.fast.electorate import Electorate


@dataclass
class Spending:
    """A seat costs `price`, and each voter began with `endowment` and has `budgets` left."""

    elected: list[int]
    price: int
    endowment: int
    budgets: Array
    float_budgets: Array  # budgets / price, each correctly rounded

    def buy(self, candidate: int, rows: Array, share: Any) -> None:
        """The voters in `rows` pay `share` of a seat each, or all that they have."""
        payment = share * self.price
        factor = int(payment.denominator)
        self.price *= factor
        self.endowment *= factor
        self.budgets[self.budgets.nonzero()] *= factor
        self.budgets[rows] = left = np.maximum(self.budgets[rows] - int(payment.numerator), 0)
        self.float_budgets[rows] = left / self.price
        self.elected.append(candidate)


def equal_shares(voters: Electorate, seats: int, most: int) -> Spending:
    """Share out the price of `seats` seats, and buy what is affordable, up to `most`."""
    count = len(voters.weights)
    budgets, float_budgets = np.full(count, seats, object), np.full(count, seats / voters.n)
    spending = Spending([], voters.n, seats, budgets, float_budgets)
    standing, share = voters.support > 0, mpq(1, voters.n)
    while len(spending.elected) < most:
        cheapest = _cheapest(voters, spending, standing, float(share))
        if cheapest is None:
            break
        share, winner = cheapest
        standing[winner] = False
        spending.buy(winner, voters.supporters(winner), share)
    return spending


def equal_shares_add_one(voters: Electorate, k: int) -> list[int]:
    """Add a seat's price to the budget until k are bought, and step back if that overshoots."""
    supports = sorted(voters.support[voters.support > 0].tolist(), reverse=True)
    if len(supports) <= k:
        # The loop would run until it had bought them all.
        return np.flatnonzero(voters.support).tolist()
    # Up to this budget, fewer than k candidates are affordable even alone: no run can stop there.
    seats = max(k, (voters.n - 1) // supports[k - 1])
    previous: list[int] = []
    while len(elected := equal_shares(voters, seats, most=k + 1).elected) < k:
        previous, seats = elected, seats + 1
    return elected if len(elected) == k else previous


def _cheapest(
    voters: Electorate, spending: Spending, standing: Array, last_share: float
) -> tuple[Any, int] | None:
    """The least (share, candidate). Candidates found unaffordable leave `standing` for good.

    A candidate's share is at most s exactly when its supporters raise a seat's price paying at
    most s each. So after each exact share, floats drop those who fall clearly short of that.
    """

    def raised(share: float) -> Array:
        return voters.estimate(np.minimum(spending.float_budgets, share))

    enough = 1 - voters.margin if voters.floats_fit else 0
    standing &= raised(np.inf) >= enough
    shortlist, promise, best = standing.copy(), raised(last_share), None
    while shortlist.any():
        candidate = int(np.where(shortlist, promise, -1).argmax())
        shortlist[candidate] = False
        share = _exact_share(voters, spending, candidate)
        if share is None:
            standing[candidate] = False
        elif best is None or (share, candidate) < best:
            best, promise = (share, candidate), raised(float(share))
            shortlist &= promise >= enough
    return best


def _exact_share(voters: Electorate, spending: Spending, candidate: int) -> Any:
    """The least share of a seat at which the supporters can pay, or None."""
    rows = voters.supporters(candidate)
    budgets, weights, owed = spending.budgets[rows], voters.weights[rows], spending.price
    while paying := int(weights.sum()):
        poor = budgets <= (owed - 1) // paying
        if not poor.any():
            return mpq(owed, paying * spending.price)
        owed -= budgets[poor] @ weights[poor]
        budgets, weights = budgets[~poor], weights[~poor]
    return None
