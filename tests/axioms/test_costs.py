import csv
import pickle
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from oracles import (
    AXIOMS,
    brute_force_tau_in_money,
    claim_in_money,
    huge_weights,
    lopsided_weights,
    random_budget,
    random_case,
    small_weights,
)

from pjrplus import Election, InputError, find_violation, threshold
from pjrplus.formats import read_file

HAIR = Fraction(1, 10**900)
TWO = Election.from_ballots([["a"], ["b"]])


def assert_exact(election, outcome, axiom, tau):
    found = threshold(election, outcome, axiom)
    assert found.value == tau
    assert find_violation(election, outcome, axiom, tau + HAIR) is None
    for alpha in (tau, tau * Fraction(5, 7)) if tau else ():
        for witness in (found.witness, find_violation(election, outcome, axiom, alpha)):
            group = [set(election.ballot(row)) for row in witness.voters]
            assert all(witness.candidate in ballot for ballot in group)
            assert witness.size == sum(int(election.weights[row]) for row in witness.voters)
            owed = claim_in_money(election, group, set(outcome), witness.candidate, axiom)
            assert alpha * owed <= alpha * witness.level
            assert alpha * witness.level <= Fraction(witness.size, election.n) * election.budget


@pytest.mark.parametrize("axiom", AXIOMS)
@pytest.mark.parametrize("weights", [None, small_weights, huge_weights, lopsided_weights])
def test_thresholds_equal_the_definition(axiom, weights):
    rng = np.random.default_rng(1)
    for _ in range(250):
        election, outcome = random_budget(rng, 7, 7, weights=weights)
        assert_exact(election, outcome, axiom, brute_force_tau_in_money(election, outcome, axiom))


def test_larger_elections_equal_the_best_set_of_funded_projects():
    rng = np.random.default_rng(2)
    for _ in range(200):
        election, outcome = random_budget(rng, 200, 12, 6)
        matrix, cost, tau = election.to_matrix().toarray(), election.costs, 0
        left = election.budget - sum(cost[project] for project in outcome)
        for missed in (m for size in range(7) for m in combinations(outcome, size)):
            has = sum(cost[project] for project in set(outcome) - set(missed))
            support = matrix[~matrix[:, list(missed)].any(axis=1)].sum(axis=0).tolist()
            for project in set(range(election.m)) - set(outcome):
                if 0 < cost[project] <= (election.budget if missed else left):
                    share = Fraction(support[project], election.n) * election.budget
                    tau = max(tau, share / (has + cost[project]))
        assert_exact(election, outcome, "pjr+", tau)


@pytest.mark.parametrize("axiom", AXIOMS)
def test_unit_costs_give_the_threshold_in_seats(axiom):
    rng = np.random.default_rng(3)
    for _ in range(200):
        election, committee = random_case(rng, 60, 12)
        priced = election.with_costs([1] * election.m, len(committee))
        in_seats = threshold(election, committee, axiom).value
        assert threshold(priced, committee, axiom).value == in_seats


def test_the_expected_thresholds_of_real_budgets(data):
    with (data / "expected_costs.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) >= 11
    for row in rows:
        election = read_file(data / row["file"], costs=True)
        for axiom in AXIOMS:
            found = threshold(election, row["outcome"].split(","), axiom)
            assert found.value == Fraction(row[axiom]), (row["file"], axiom)


def test_costs_are_exact_and_part_of_the_election():
    priced = TWO.with_costs([0.1, "12.5"], budget=40)
    assert (priced.costs, priced.budget) == ((Fraction(1, 10), Fraction(25, 2)), 40)
    assert (TWO.costs, TWO.budget) == (None, None) and priced != TWO
    assert priced == TWO.with_costs({"b": 12.5, "a": 0.1}, 40) == pickle.loads(pickle.dumps(priced))
    assert priced == TWO.with_costs(pd.Series({"b": 12.5, "a": 0.1}), 40)
    assert threshold(priced, ["a"]).witness.level == Fraction(25, 2)


def test_pabutools_costs_can_be_kept(data):
    from pabutools.election import parse_pabulib

    path = data / "pabulib/Poland_Gdynia_2020_Babie_Doly__small.pb"
    election = Election.from_pabutools(*parse_pabulib(str(path)), costs=True)
    assert threshold(election, ["4", "2", "1", "5"]).value == Fraction(25900, 146319)


@pytest.mark.parametrize(
    ("costs", "budget", "message"),
    [
        ([1], 2, "2 candidates but 1 costs"),
        ([1, -1], 2, "the cost of 'b' must not be negative"),
        ([1, None], 2, "the cost of 'b' must be a finite number"),
        ({"a": 1}, 2, "'b' has no cost"),
        ({"a": 1, "b": 1, "z": 1}, 2, "'z', which is not a candidate"),
        ({1, 2}, 2, "a mapping, or a sequence"),
        ([1, 1], 0, "the budget must be above 0"),
    ],
)
def test_bad_costs_are_named(costs, budget, message):
    with pytest.raises(InputError, match=message):
        TWO.with_costs(costs, budget)


@pytest.mark.parametrize(
    ("key", "name"), [("method", "sfm"), ("quota", "droop"), ("axiom", "core")]
)
def test_what_has_no_meaning_under_costs_is_refused(key, name):
    with pytest.raises(InputError, match=f"the {key} '{name}' does not take costs"):
        threshold(TWO.with_costs([1, 2], 2), ["a"], **{key: name})
