"""What the axioms return."""

from dataclasses import dataclass, field
from fractions import Fraction

from pjrplus.election import Label
from pjrplus.exact import Number


@dataclass(frozen=True)
class Violation:
    """A short-changed group of voters. For PJR+ it is the paper's triple (c, N', l).

    Attributes:
        candidate: The label of a loser whom the group approves.
        voters: The group, as a tuple of ascending row numbers of ballots, counted from 0.
        level: The number of seats that the group claims, or under costs the money.
        size: The total weight of `voters`, in the units of `Election.weights`.

    Example:
        >>> from pjrplus import Election, find_violation
        >>> election = Election.from_ballots([["a", "b"], ["c"]])
        >>> group = find_violation(election, ["a", "b"])
        >>> group.candidate, group.voters, group.level, group.size
        ('c', (1,), 1, 1)
    """

    candidate: Label
    voters: tuple[int, ...] = field(repr=False)  # ascending row numbers of ballots
    level: Number  # seats, or money
    size: Number  # the total weight of `voters`


@dataclass(frozen=True)
class Proposal(Violation):
    """A `Violation` whose group proposes a set of candidates.

    Every axiom but JR, PJR+ and EJR+ gives one. Its `candidate` is the first loser in the set.
    Its fractions are all 1, except for FJR+ and core+.

    Attributes:
        candidates: A tuple of the labels that the group proposes.
        candidate_fractions: How much of each is proposed, which is y in
            :doc:`the definitions </docs/explanation/axioms>`. `level` is their sum.
        voter_fractions: How far each of `voters` joins, which is z there. `size` is their sum,
            by weight.

    Example:
        >>> from pjrplus import Election, threshold
        >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
        >>> threshold(election, ["a", "c"], "core").witness
        Proposal(candidate='b', level=2, size=3, candidates=('a', 'b'))
    """

    candidates: tuple[Label, ...]
    candidate_fractions: tuple[Number, ...] = field(repr=False)
    voter_fractions: tuple[Number, ...] = field(repr=False)


@dataclass(frozen=True)
class Threshold:
    """The boundary tau, and a group that sets it.

    Attributes:
        value: Tau, as a `Fraction`.
        witness: The `Violation` that is just large enough at alpha = tau. It is None exactly when
            tau is 0.

    Example:
        >>> from pjrplus import Election, threshold
        >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
        >>> found = threshold(election, ["a", "c"])
        >>> float(found.value), found.witness.voters
        (0.75, (0, 1, 2))
    """

    value: Fraction
    witness: Violation | None
