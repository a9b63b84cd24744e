from fractions import Fraction

import numpy as np
import pytest
from oracles import huge_weights, random_budget, random_case, small_weights
from pabutools.election import ApprovalBallot, Cost_Sat
from pabutools.rules import greedy_utilitarian_welfare

from pjrplus import Election, InputError, elect


def fractional_weights(rng, n):
    return [Fraction(int(top), 6) for top in rng.integers(1, 9, n)]


@pytest.mark.parametrize("draw", [random_case, random_budget])
def test_elections_come_back_unchanged(draw):
    rng = np.random.default_rng(1)
    for weights in [None, small_weights, huge_weights, fractional_weights] * 15:
        election = draw(rng, weights=weights)[0]
        pair = election.to_pabutools(None if election.budget else 1)
        assert Election.from_pabutools(*pair, costs=bool(election.budget)) == election
        assert Election.from_abcvoting(election.to_abcvoting()) == election


def test_the_libraries_hold_the_weights_and_costs_themselves():
    election = Election.from_ballots([["z"], ["a"], ["z"], []], ["z", "a"], [1, "5/2", 2, 0])
    profile = election.to_abcvoting()
    voters = [(set(voter.approved), voter.weight) for voter in profile]
    assert voters == [({0}, 1), ({1}, Fraction(5, 2)), ({0}, 2)]
    town = election.with_costs({"z": "1/2", "a": 3}, 3)
    instance, profile = town.to_pabutools()
    held = {
        project.name: (str(project.cost), profile.approval_score(project)) for project in instance
    }
    assert held == {"z": ("1/2", 6), "a": ("3", 5)} and instance.budget_limit == 3
    funded = greedy_utilitarian_welfare(instance, profile, Cost_Sat)
    assert tuple(project.name for project in funded) == elect(town, rule="av") == ("z",)


def test_an_edit_in_the_other_library_comes_back_too():
    election = Election.from_ballots([["z"], ["a"]], ["z", "a"])
    edited = Election.from_ballots([["z"], ["a"], ["z"]], ["z", "a"])
    (instance, profile), theirs = election.to_pabutools(k=1), election.to_abcvoting()
    profile.append(ApprovalBallot([instance.get_project("z")]))
    theirs.add_voter([0])
    assert Election.from_pabutools(instance, profile) == Election.from_abcvoting(theirs) == edited


def test_pabutools_needs_k_in_seats_and_only_there():
    election = Election.from_ballots([["a"], ["b"]])
    with pytest.raises(InputError, match="k must be a whole number"):
        election.to_pabutools()
    with pytest.raises(InputError, match="the budget decides"):
        election.with_costs([1, 1], 1).to_pabutools(1)
