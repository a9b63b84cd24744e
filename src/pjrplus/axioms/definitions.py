"""Each axiom's condition on a group, read from the ballots alone. No solver is used here."""

from fractions import Fraction

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.results import Proposal, Violation
from pjrplus.election import committee_columns
from pjrplus.exact import Array, sums_by


class Group:
    """A witness's voters: number `voter[e]` of them approves the candidate `column[e]`."""

    def __init__(self, instance: Instance, claim: Violation) -> None:
        election, self.instance, self.claim = instance.election, instance, claim
        self.rows = rows = np.array(claim.voters, np.int64)
        sizes = election.indptr[rows + 1].astype(np.int64) - election.indptr[rows]
        offsets = (election.indptr[rows] - (sizes.cumsum() - sizes)).repeat(sizes)
        self.column = election.indices[offsets + np.arange(len(offsets))]
        self.voter = np.arange(len(rows)).repeat(sizes)
        self.approvers = np.bincount(self.column, minlength=election.m)
        self.won = (instance.seat_of >= 0).astype(np.int64)
        self.level = claim.level * (election.money.subunits if election.money else 1)

    def sums(self, by_entry: Array) -> Array:
        return sums_by(self.voter, by_entry, len(self.rows))

    def has(self, values: Array, together: bool) -> int:
        """The value of the winners that any of them approves, or the most that one of them does."""
        values = values * self.won
        if together:
            return int(values[self.approvers > 0].sum())
        return int(self.sums(values[self.column]).max())

    def seats(self, together: bool) -> int:
        return self.has(self.won, together)

    def is_large_enough(self, alpha: Fraction) -> bool:
        claim, election = self.claim, self.instance.election
        weights = election.weights[self.rows]
        if isinstance(claim, Proposal):
            weights = weights.astype(object) * np.array(claim.voter_fractions, object)
        return bool(
            len(self.rows)
            and (np.diff(self.rows) > 0).all()
            and claim.size == weights.sum()
            and claim.size * self.instance.budget >= alpha * self.level * election.n > 0
        )


def backs_a_loser(group: Group, together: bool) -> bool:
    instance = group.instance
    (candidate,) = committee_columns(instance.election, [group.claim.candidate])
    seats = group.seats(together)
    has = group.has(instance.prices, together) if instance.election.money else seats
    return bool(
        instance.claimable[candidate]
        and group.approvers[candidate] == len(group.rows)
        and (seats < instance.k or instance.fits[candidate])
        and has + int(instance.prices[candidate]) <= group.level <= instance.top_level
    )


def jr(group: Group) -> bool:
    (candidate,) = committee_columns(group.instance.election, [group.claim.candidate])
    claims_only_it = group.level == int(group.instance.prices[candidate])
    return claims_only_it and group.seats(together=True) == 0 and backs_a_loser(group, True)


def shares_a_set(group: Group, together: bool) -> bool:
    return _approved(group).min() == group.level > group.seats(together)


def fjr(group: Group) -> bool:
    return _approved(group).min() > group.seats(together=False)


def core(group: Group) -> bool:
    return bool((_approved(group) > _own_seats(group)).all())


def fjr_plus(group: Group) -> bool:
    level = group.seats(together=False) + 1
    return level <= group.instance.k and _can_pay(group, level)


def core_plus(group: Group) -> bool:
    return _can_pay(group, _own_seats(group) + 1)


def _own_seats(group: Group) -> Array:
    return group.sums(group.won[group.column])


def _fractions(group: Group) -> tuple[Array, Array]:
    """y by candidate, and z by voter. All are 0 unless they are positive and add up."""
    claim, election = group.claim, group.instance.election
    y, z = np.zeros(election.m, object), np.zeros(len(group.rows), object)
    if isinstance(claim, Proposal) and min(claim.candidate_fractions + claim.voter_fractions) > 0:
        for label, fraction in zip(claim.candidates, claim.candidate_fractions, strict=True):
            y[committee_columns(election, [label])] = fraction
        z[:] = claim.voter_fractions
    return (y, z) if y.sum() == claim.level else (0 * y, 0 * z)


def _approved(group: Group) -> Array:
    """How many of T each voter approves; none if the proposal is not 1 to k whole candidates."""
    y, z = _fractions(group)
    whole = set(y) <= {0, 1} and set(z) == {1} and group.level <= group.instance.k
    return group.sums(y[group.column]) * whole


def _can_pay(group: Group, demands: Array | int) -> bool:
    """Whether the largest x that y and z allow meets each voter's demand."""
    y, z = _fractions(group)
    x = y[group.column]
    x = np.where(group.won[group.column], np.minimum(x, z[group.voter]), x)
    return bool(z.all() and (group.sums(x) >= z * np.asarray(demands).astype(object)).all())
