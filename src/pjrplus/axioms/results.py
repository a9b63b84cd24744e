"""What the axioms return."""

from dataclasses import dataclass, field
from fractions import Fraction

from pjrplus.election import Label
from pjrplus.exact import Number


@dataclass(frozen=True)
class Violation:
    """The paper's triple (c, N', l): these voters approve this loser and are owed l seats."""

    candidate: Label
    voters: tuple[int, ...] = field(repr=False)  # ascending row numbers of ballots
    level: Number  # seats, or money
    size: Number  # the total weight of `voters`


@dataclass(frozen=True)
class Proposal(Violation):
    """A group that proposes several candidates. `candidate` is the first of them who lost.

    The fractions are all 1, except for FJR+ and core+. `level` and `size` count by them.
    """

    candidates: tuple[Label, ...]
    candidate_fractions: tuple[Number, ...] = field(repr=False)
    voter_fractions: tuple[Number, ...] = field(repr=False)


@dataclass(frozen=True)
class Threshold:
    """The boundary tau, and a group that sets it. The witness is None exactly when tau is 0."""

    value: Fraction
    witness: Violation | None
