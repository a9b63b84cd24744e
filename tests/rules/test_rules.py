import logging
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, count

import numpy as np
import pytest
from abcvoting import abcrules, properties
from abcvoting.preferences import Profile
from gmpy2 import mpq
from oracles import (
    huge_weights,
    lopsided_weights,
    random_budget,
    random_case,
    small_weights,
    subset_sum_tau,
)

from pjrplus import Election, InputError, elect, find_violation, threshold
from pjrplus.rules import ENGINES, RULES
from pjrplus.rules.fast.electorate import Electorate
from pjrplus.rules.fast.equal_shares import EqualShares
from pjrplus.rules.fast.reach import reach

FAST_RULES = [name for name, rule in RULES.items() if rule.fast and rule.takes_seats]
SEAT_RULES = [name for name, rule in RULES.items() if rule.takes_seats]
COST_RULES = [name for name, rule in RULES.items() if rule.takes_costs]
PEERS = {
    "av": ("av", {}),
    "seq-cc": ("seqcc", {}),
    "seq-pav": ("seqpav", {}),
    "seq-phragmen": ("seqphragmen", {"algorithm": "gmpy2-fractions"}),
    "mes-phragmen": ("equal-shares", {"algorithm": "gmpy2-fractions"}),
}


def profile_of(election):
    profile = Profile(election.m)
    profile.add_voters([election.ballot(row) for row in range(election.num_ballots)])
    return profile


@pytest.mark.parametrize("rule", PEERS)
def test_rules_give_abcvotings_committees(rule):
    rng, compared = np.random.default_rng(1), 0
    rule_id, options = PEERS[rule]
    for _ in range(120):
        election, committee = random_case(rng, 30, 14)
        k = len(committee)
        if len(set(election.indices)) >= k:
            (peer,) = abcrules.compute(rule_id, profile_of(election), k, resolute=True, **options)
            assert set(elect(election, k, rule, engine="pabutools")) == set(peer)
            compared += 1
    assert compared > 60


def test_verdicts_agree_with_abcvoting():
    rng, verdicts = np.random.default_rng(2), set()
    for _ in range(300):
        election, committee = random_case(rng, 30, 10)
        profile = profile_of(election)
        for axiom, check in (("ejr+", properties.check_EJR_plus), ("jr", properties.check_JR)):
            holds = find_violation(election, committee, axiom) is None
            assert holds == check(profile, committee)
            verdicts.add((axiom, holds))
    assert len(verdicts) == 4


@pytest.mark.parametrize("rule", FAST_RULES)
@pytest.mark.parametrize(
    ("shape", "weights", "cases"),
    [((6, 7), None, 400), ((60, 14), None, 40), ((9, 8), small_weights, 150),
     ((8, 7), huge_weights, 100)],
)  # fmt: skip
def test_the_engines_agree(rule, shape, weights, cases):
    rng = np.random.default_rng(3)
    for _ in range(cases):
        election, committee = random_case(rng, *shape, weights=weights)
        reference = elect(election, len(committee), rule, engine="pabutools")
        assert elect(election, len(committee), rule, engine="fast") == reference
        if RULES[rule].guarantee:
            assert threshold(election, reference, RULES[rule].guarantee).value < 1


@pytest.mark.parametrize("rule", [rule for rule in FAST_RULES if rule != "mes-add1"])
def test_the_engines_agree_beyond_the_range_of_floats(rule):
    rng = np.random.default_rng(4)
    for _ in range(60):
        election, committee = random_case(rng, weights=lopsided_weights)
        k = len(committee)
        assert elect(election, k, rule, engine="fast") == elect(
            election, k, rule, engine="pabutools"
        )


def test_add_one_does_not_walk_through_budgets_that_cannot_matter():
    election = Election.from_ballots([["a"], ["b"], ["c"]], weights=[10**30, 1, 2])
    assert elect(election, 2, "mes-add1", engine="fast") == ("a", "c")


@pytest.mark.parametrize("rule", FAST_RULES)
def test_a_weight_equals_that_many_copies(rule):
    rng = np.random.default_rng(5)
    for _ in range(40):
        election, committee = random_case(rng, weights=small_weights)
        copies = Election.from_matrix(election.to_matrix().toarray().repeat(election.weights, 0))
        k = len(committee)
        assert elect(election, k, rule, engine="fast") == elect(copies, k, rule, engine="fast")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("rule", [rule for rule in SEAT_RULES if rule != "random"])
def test_spare_seats_and_ties_go_to_the_earlier_candidate(rule, engine):
    assert elect(Election.from_ballots([[3], []], range(5)), 3, rule, engine=engine) == (0, 1, 3)
    assert elect(Election.from_ballots([[]], range(3)), 2, rule, engine=engine) == (0, 1)
    assert elect(Election.from_ballots([[2, 10]], range(11)), 1, rule, engine=engine) == (2,)


def test_a_thousand_seats_do_not_overflow_the_stack():
    election = Election.from_ballots([range(1100)])
    assert elect(election, 1050, "seq-phragmen", engine="pabutools") == tuple(range(1050))


def test_maximin_support_takes_weights_and_leaves_logging_alone(monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    election = Election.from_ballots([["a", "b", "c"], ["d"]], weights=[20, 9])
    assert elect(election, 3, "maximin-support") == ("a", "b", "d")
    assert logging.root.handlers == []


def test_random_follows_its_seed():
    election = Election.from_matrix(np.ones((1, 30)))
    assert elect(election, 5, "random", seed=1) == elect(election, 5, "random", seed=1)
    assert len({elect(election, 5, "random", seed=seed) for seed in range(10)}) == 10


def test_exact_pav_maximises_the_pav_score():
    rng = np.random.default_rng(6)
    for _ in range(5):
        election, committee = random_case(rng, 20, 7)
        optimal = abcrules.compute(
            "pav", profile_of(election), len(committee), algorithm="brute-force", resolute=False
        )
        assert set(elect(election, len(committee), "abcvoting:pav")) in optimal


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("[0]", "returned 1 members for k = 2"),
        ("[0, 0]", "wrong committee.*named twice"),
        ("[0, 'z']", "wrong committee.*'z' is not a candidate"),
        ("None", "wrong committee"),
        ("1 / 0", "raised ZeroDivisionError"),
    ],
)
def test_a_wrong_committee_names_the_rule(body, message, tmp_path, monkeypatch):
    (tmp_path / "own_rule.py").write_text(f"def pick(election, k):\n    return {body}\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "own_rule", raising=False)
    with pytest.raises(InputError, match=f"'own_rule:pick'.*{message}"):
        elect(Election.from_matrix(np.eye(3)), 2, "own_rule:pick")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 4}, "between 1 and the 3"),
        ({"k": 0}, "between 1 and the 3"),
        ({"k": 1.5}, "whole number"),
        ({"rule": "stv"}, "unknown rule 'stv'; allowed: av,"),
        ({"engine": "turbo"}, "allowed: pabutools, fast"),
        ({"rule": "nowhere:rule"}, "cannot load 'nowhere:rule'"),
        ({"rule": "abcvoting:rsd"}, "takes no seed"),
        ({"rule": "abcvoting:stv"}, "unknown abcvoting rule 'stv'"),
        ({"rule": "abcvoting:leximaxphragmen"}, "Gurobi"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        elect(Election.from_matrix(np.eye(3)), **{"k": 2, "rule": "av", **arguments})


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, pjrplus; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pabutools", "pandas", "matplotlib", "numba", "scipy"} & set(loaded)


def test_tau_search_is_exhaustive_where_that_is_cheap():
    rng = np.random.default_rng(7)
    for _ in range(30):
        election, committee = random_case(rng, 20, 7, weights=huge_weights)
        committees = combinations(range(election.m), len(committee))
        lowest = min(subset_sum_tau(election, other) for other in committees)
        assert subset_sum_tau(election, elect(election, len(committee), "tau-search")) == lowest


def test_tau_search_repeats_and_beats_the_standard_rules():
    rng, gains = np.random.default_rng(8), []
    for _ in range(4):
        election = Election.from_matrix(rng.random((60, 20)) < rng.random(20) / 2)
        found = elect(election, 6, "tau-search")
        assert found == elect(election, 6, "tau-search", engine="fast", seed=1)
        rivals = (elect(election, 6, rule, engine="fast") for rule in FAST_RULES)
        lowest = min(subset_sum_tau(election, rival) for rival in rivals)
        gains.append(lowest - subset_sum_tau(election, found))
    assert min(gains) >= 0 and max(gains) > 0


@pytest.mark.parametrize("rule", COST_RULES)
@pytest.mark.parametrize(
    ("shape", "weights"), [((7, 7), None), ((9, 8), small_weights), ((40, 10), None)]
)
def test_the_engines_agree_under_costs(rule, shape, weights):
    rng = np.random.default_rng(9)
    for _ in range(2000 // shape[0]):
        election, _ = random_budget(rng, *shape, weights=weights)
        # pabutools would take a step for each unit of currency.
        if rule.startswith("mes-add1") and max(election.budget, *election.costs) > 100:
            continue
        outcome = elect(election, rule=rule, engine="pabutools")
        assert elect(election, rule=rule, engine="fast") == outcome
        assert sum(election.costs[project] for project in outcome) <= election.budget
        if RULES[rule].guarantee_under_costs:
            assert threshold(election, outcome, RULES[rule].guarantee_under_costs).value < 1


@pytest.mark.parametrize("rule", ["mes-add1", "mes-add1-only"])
def test_add_one_skips_endowments_as_pabutools_walks_them(rule):
    rng = np.random.default_rng(10)
    for _ in range(40):
        election, _ = random_case(rng, 12, 7)
        costs = rng.integers(1, 300, election.m).tolist()
        election = election.with_costs(costs, 1 + sum(costs) * int(rng.integers(3, 10)) // 10)
        assert elect(election, rule=rule, engine="fast") == elect(
            election, rule=rule, engine="pabutools"
        )


def test_a_budget_takes_no_k_and_only_rules_that_know_costs():
    election = Election.from_matrix(np.eye(2)).with_costs([1, 2], 2)
    with pytest.raises(InputError, match="k cannot be 1"):
        elect(election, 1, "av")
    with pytest.raises(InputError, match="the rule 'seq-pav' does not take costs"):
        elect(election, rule="seq-pav")


def test_add_one_skips_endowments_though_clones_tie():
    ballots, weights = [["a", "b", "c"], ["b", "c"], ["a"], ["d", "e"]], [1, 1, 2, 1]
    small, large = (
        Election.from_ballots(ballots, weights=weights).with_costs(
            [cost * unit for cost in (40, 10, 10, 15, 15)], 76 * unit
        )
        for unit in (10, 10**7)
    )
    assert elect(large, rule="mes-add1", engine="fast") == elect(
        small, rule="mes-add1", engine="pabutools"
    )


@pytest.mark.parametrize("rule", COST_RULES)
@pytest.mark.parametrize(("costs", "budget"), [([1, 1, 10**91], 1), (["2e-400"] * 3, "3e-400")])
def test_the_engines_agree_on_costs_beyond_floats(rule, costs, budget):
    election = Election.from_ballots([["a"], ["a"], ["b"]], [*"abc"], [1, 1, 10])
    election = election.with_costs(costs, budget)
    assert elect(election, rule=rule, engine="fast") == elect(
        election, rule=rule, engine="pabutools"
    )


def plain_equal_shares(ballots, costs, endowment):
    left, elected = [endowment] * len(ballots), set()
    while True:
        offers = []
        for project in set().union(*ballots) - elected:
            purses = sorted(left[v] for v, ballot in enumerate(ballots) if project in ballot)
            for poor, purse in enumerate(purses):
                payment = Fraction(costs[project] - sum(purses[:poor]), len(purses) - poor)
                if payment <= purse:
                    offers.append((payment and payment / costs[project], project, payment))
                    break
        if not offers:
            return elected
        _, project, payment = min(offers)
        elected.add(project)
        for voter, ballot in enumerate(ballots):
            if project in ballot:
                left[voter] -= min(left[voter], payment)


def plain_add_one_only(ballots, costs, budget):
    endowment, fitting = Fraction(budget, len(ballots)), set()
    while fitting != set().union(*ballots):
        elected = plain_equal_shares(ballots, costs, endowment)
        if sum(costs[project] for project in elected) > budget:
            break
        endowment, fitting = endowment + 1, elected
    return tuple(sorted(fitting))


@pytest.mark.parametrize("engine", ENGINES)
def test_add_one_only_follows_its_definition_and_satisfies_ejr_plus(engine):
    rng, smaller, different = np.random.default_rng(11), 0, 0
    for _ in range(400):
        matrix = rng.random((rng.integers(1, 8), rng.integers(1, 7))) < rng.uniform(0.2, 0.7)
        weights = rng.integers(1, 4, len(matrix))
        unit = [1, 1, Fraction(1, 4)][rng.integers(3)]
        costs = [unit * int(cost) for cost in rng.integers(0, 30, matrix.shape[1])]
        budget = unit + sum(costs) * Fraction(int(rng.integers(2, 11)), 10)
        election = Election.from_matrix(matrix, weights=weights).with_costs(costs, budget)
        ballots = [set(np.flatnonzero(row).tolist()) for row in matrix.repeat(weights, 0)]
        outcome = elect(election, rule="mes-add1-only", engine=engine)
        assert outcome == plain_add_one_only(ballots, costs, budget)
        assert threshold(election, outcome, "ejr+").value < 1
        completed = elect(election, rule="mes-add1")
        smaller += set(outcome) < set(completed)
        different += not set(outcome) <= set(completed)
    # Both differences from `mes-add1` were met: no filling up, and no early stop.
    assert smaller and different


def test_add_one_only_does_not_walk_up_to_a_withdrawn_project():
    election = Election.from_ballots([["a", "c"], ["b"]]).with_costs([2, 3, 10**100], 6)
    assert elect(election, rule="mes-add1-only") == ("a", "b")


@pytest.mark.parametrize("engine", ENGINES)
def test_add_one_only_refuses_seats(engine):
    with pytest.raises(InputError, match=r"needs costs; allowed in seats: .*mes-add1,"):
        elect(Election.from_matrix(np.eye(3)), 3, "mes-add1-only", engine=engine)


def round_budget(rng, unit):
    n, m = rng.integers(3, 9), rng.integers(3, 7)
    costs = rng.integers(1, 4, m)
    budget = int(rng.integers(costs.min(), costs.sum())) * unit
    return Election.from_matrix(rng.random((n, m)) < 0.45).with_costs(costs * unit, budget)


@pytest.mark.parametrize("rule", ["mes-add1", "mes-add1-only"])
def test_add_one_on_round_costs_equals_pabutools(rule):
    rng = np.random.default_rng(1)
    for unit in (1, 7, 30) * 40:
        election = round_budget(rng, unit)
        assert elect(election, rule=rule) == elect(election, rule=rule, engine="pabutools")


@pytest.mark.parametrize("rule", ["mes-add1", "mes-add1-only"])
def test_the_runs_of_add_one_do_not_grow_with_the_unit_of_money(rule, monkeypatch):
    runs, start = count(), EqualShares.__init__

    def counted(*arguments):
        assert next(runs) < 5000
        start(*arguments)

    monkeypatch.setattr(EqualShares, "__init__", counted)
    rng, five = np.random.default_rng(2), [[0, 1], [0, 2, 3], [1, 4], [1], [1, 3, 4]]
    elect(
        Election.from_ballots(five).with_costs(np.array([1, 2, 1, 1, 1]) * 10**9, 4 * 10**9),
        rule=rule,
    )
    for _ in range(100):
        elect(round_budget(rng, 10**8), rule=rule)
    assert next(runs) > 100


def test_a_run_of_equal_shares_is_the_same_within_its_reach():
    rng, reaches = np.random.default_rng(3), 0
    for _ in range(300):
        voters = Electorate(round_budget(rng, 12), None)
        start = mpq(voters.budget, voters.n) + int(rng.integers(6))
        if (run := EqualShares(voters, start, start).run()).left >= 0:
            far = reach(voters, start, run.elected)
            reaches += far > 0
            for share in (mpq(1, 1000), mpq(1, 2), mpq(999, 1000)):
                later = start + far * share
                assert EqualShares(voters, later, later).run().elected == run.elected
    assert reaches > 100


@pytest.mark.parametrize("rule", ["av", "mes-av", "mes-add1", "mes-add1-only"])
def test_both_engines_agree_on_satisfaction_by_cardinality(rule):
    rng, differs = np.random.default_rng(5), 0
    for weights in [None, small_weights] * 60:
        election = random_case(rng, 12, 7, weights=weights)[0]
        costs = rng.integers(0, 9, election.m) * int(rng.choice([1, 12]))
        election = election.with_costs(costs, int(costs.sum()) // 2 + 1)
        ours, theirs = (
            elect(election, rule=rule, engine=engine, satisfaction="cardinality")
            for engine in ("fast", "pabutools")
        )
        assert ours == theirs
        differs += ours != elect(election, rule=rule, satisfaction="cost")
    assert differs


def test_by_cardinality_av_ranks_by_votes_for_the_money():
    election = Election.from_ballots([["a"]] * 3 + [["b", "c"]] * 2).with_costs([4, 2, 2], 4)
    assert elect(election, rule="av", satisfaction="cardinality") == ("b", "c")
    with pytest.raises(InputError, match="unknown satisfaction 'joy'; allowed: cost, cardinality"):
        elect(election, rule="av", satisfaction="joy")
