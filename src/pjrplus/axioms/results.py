"""What the axioms return."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol

from pjrplus.election import Label
from pjrplus.exact import Number

if TYPE_CHECKING:
    from pjrplus.axioms.instance import Instance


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


@dataclass
class Effort:
    """Where a method's time went, for the timing study."""

    solves: int = 0  # cuts or minimisations
    build_seconds: float = 0.0
    solve_seconds: float = 0.0


class OutOfTime(Exception):
    """A solver has passed its deadline, and has proved these bounds on the largest ratio."""

    def __init__(self, lower: Fraction, upper: Fraction) -> None:
        self.lower, self.upper = lower, upper


class Solver(Protocol):
    """What decides an axiom. A group's ratio is its size over its level."""

    def reaching(self, instance: "Instance", ratio: Fraction) -> Violation | None:
        """An underrepresented group with at least this ratio.

        Unless the axiom is fractional, the ratio is a member of R(n, k).
        """

    def strongest(self, instance: "Instance") -> Violation | None:
        """An underrepresented group with the largest ratio."""
