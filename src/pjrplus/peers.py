"""Ballots as abcvoting and pabutools hold them. Each is imported when it is first needed."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from pjrplus.errors import InputError, missing_extra
from pjrplus.exact import Number

# A ballot's columns, and its weight.
Ballots = Iterable[tuple[tuple[int, ...], Number]]


def merged(ballots: Ballots) -> dict[tuple[int, ...], Number]:
    """The weight of each distinct ballot that has any."""
    weights: dict[tuple[int, ...], Number] = {}
    for ballot, weight in ballots:
        if weight:
            weights[ballot] = weights.get(ballot, 0) + weight
    return weights


def abcvoting_profile(labels: Sequence[Hashable], ballots: Ballots) -> Any:
    try:
        from abcvoting.preferences import Profile, Voter
    except ImportError:
        raise missing_extra("to_abcvoting", "abcvoting") from None
    profile = Profile(len(labels), cand_names=list(map(str, labels)))
    # It refuses a weight of 0.
    profile.add_voters([Voter(ballot, weight) for ballot, weight in ballots if weight])
    return profile


def abcvoting_ballots(profile: Any) -> tuple[list[Any], list[Any]]:
    """The candidates' numbers on each ballot, and the weights."""
    if not hasattr(profile, "num_cand"):
        raise InputError(f"expected an abcvoting Profile, not {type(profile).__name__}")
    return [voter.approved for voter in profile], [voter.weight for voter in profile]


def pabutools_pair(
    costs: dict[Any, Number], budget: Number, ballots: Ballots, is_multiprofile: bool
) -> tuple[Any, Any]:
    """`costs` holds each project's name and cost, in the order of the columns."""
    from pabutools import election as pb
    from pabutools.fractions import frac

    def exact(amount: Number) -> Any:
        return frac(*amount.as_integer_ratio()) if isinstance(amount, Fraction) else amount

    projects = [pb.Project(name, exact(cost)) for name, cost in costs.items()]
    instance = pb.Instance(projects, budget_limit=exact(budget))
    if not is_multiprofile:
        repeated = (ballot for ballot, weight in ballots for _ in range(int(weight)))
        voters = [pb.ApprovalBallot(projects[column] for column in ballot) for ballot in repeated]
        return instance, pb.ApprovalProfile(voters, instance=instance)
    profile = pb.ApprovalMultiProfile(instance=instance)
    # It does not reliably merge equal ballots itself.
    for ballot, weight in merged(ballots).items():
        profile[pb.FrozenApprovalBallot([projects[column] for column in ballot])] = weight
    return instance, profile


def pabutools_ballots(profile: Any) -> tuple[list[Any], list[Any]]:
    """The projects' names on each ballot, and the weights."""
    from pabutools.election import AbstractApprovalProfile

    if not isinstance(profile, AbstractApprovalProfile):
        raise InputError(f"expected an approval profile, not {type(profile).__name__}")
    names = [[project.name for project in ballot] for ballot in profile]
    return names, [profile.multiplicity(ballot) for ballot in profile]
