"""Each loser's claim: the threshold over the groups that support that loser."""

import copy
from collections.abc import Iterable, Iterator

import numpy as np

from pjrplus.axioms import threshold_of
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.results import Threshold
from pjrplus.axioms.table import BASIC_AXIOMS
from pjrplus.election import Election, Label
from pjrplus.errors import InputError


def claims(
    election: Election, committee: Iterable[Label], axiom: str = "pjr+", *, quota: str = "hare"
) -> dict[Label, Threshold]:
    """For each candidate who lost, the threshold over the groups that support that candidate.

    >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
    >>> {loser: str(claim.value) for loser, claim in claims(election, ["a"]).items()}
    {'b': '0', 'c': '1/4'}
    """
    if str(axiom).lower() not in BASIC_AXIOMS:
        raise InputError(f"claims are defined for {', '.join(BASIC_AXIOMS)}, not for {axiom!r}")
    return {
        election.candidates[loser]: threshold_of(alone, axiom.lower(), "mincut", quota)
        for loser, alone in each_loser(Instance(election, committee))
    }


def each_loser(instance: Instance) -> Iterator[tuple[int, Instance]]:
    """Each loser's column, and the instance in which groups may claim no other."""
    for loser in (instance.seat_of < 0).nonzero()[0].tolist():
        alone, is_loser = copy.copy(instance), np.arange(instance.election.m) == loser
        alone.claimable, alone.fits = instance.claimable & is_loser, instance.fits & is_loser
        yield loser, alone
