from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from oracles import (
    AXIOMS,
    METHODS,
    assert_witness,
    brute_force_tau,
    huge_weights,
    lopsided_weights,
    random_case,
    small_weights,
    subset_sum_tau,
)

from pjrplus import Election, InputError, find_violation, threshold
from pjrplus.axioms.pjr_plus.breakpoints import middle, round_down, round_up

SOLVERS = [("jr", "mincut"), ("ejr+", "mincut")] + [("pjr+", method) for method in METHODS]
HAIR = Fraction(1, 10**900)


@cache
def cases_and_taus(axiom, seed, count, weights=None):
    """Every method is held to the same cases, so the brute force runs once for them all."""
    rng = np.random.default_rng(seed)
    cases = [random_case(rng, weights=weights) for _ in range(count)]
    return [(*case, brute_force_tau(*case, axiom)) for case in cases]


def assert_exact(election, committee, axiom, method, tau):
    found = threshold(election, committee, axiom, method)
    assert found.value == tau
    assert find_violation(election, committee, axiom, tau + HAIR, method) is None
    assert (find_violation(election, committee, axiom, 1, method) is None) == (tau < 1)
    if tau == 0:
        assert found.witness is None
        return
    assert_witness(election, committee, axiom, tau, found.witness)
    for alpha in (tau, tau * Fraction(5, 7), HAIR):
        violation = find_violation(election, committee, axiom, alpha, method)
        assert_witness(election, committee, axiom, alpha, violation)


@pytest.mark.parametrize(("axiom", "method"), SOLVERS)
@pytest.mark.parametrize(
    ("weights", "cases"), [(None, 250), (small_weights, 120), (huge_weights, 40)]
)
def test_every_method_equals_the_definition(axiom, method, weights, cases):
    for election, committee, tau in cases_and_taus(axiom, 1, cases, weights):
        assert_exact(election, committee, axiom, method, tau)


@pytest.mark.parametrize(("axiom", "method"), SOLVERS)
def test_weights_beyond_the_range_of_floats(axiom, method):
    rng = np.random.default_rng(2)
    for _ in range(6):
        election, committee = random_case(rng, 6, 4, weights=lopsided_weights)
        assert_exact(
            election, committee, axiom, method, brute_force_tau(election, committee, axiom)
        )


@pytest.mark.parametrize("method", METHODS)
def test_medium_elections_equal_the_subset_sums(method):
    rng = np.random.default_rng(3)
    for _ in range(12 if method in ("networkx", "sfm") else 80):
        election, committee = random_case(rng, 120, 14, max_k=9)
        assert_exact(election, committee, "pjr+", method, subset_sum_tau(election, committee))


@pytest.mark.parametrize(("axiom", "method"), SOLVERS)
def test_droop_is_strict(axiom, method):
    for election, committee, hare_tau in cases_and_taus(axiom, 4, 60):
        k = len(committee)
        tau = hare_tau * (k + 1) / k
        assert threshold(election, committee, axiom, method, quota="droop").value == tau
        for alpha in {1, tau, tau - HAIR} - {0, -HAIR}:
            violation = find_violation(election, committee, axiom, alpha, method, quota="droop")
            assert (violation is not None) == (alpha < tau)
            if violation:
                assert_witness(election, committee, axiom, alpha, violation, droop=True)


@pytest.mark.parametrize("axiom", AXIOMS)
def test_a_weight_equals_that_many_copies(axiom):
    rng = np.random.default_rng(5)
    for _ in range(150):
        election, committee = random_case(rng, 25, 9, weights=small_weights)
        copies = Election.from_matrix(election.to_matrix().toarray().repeat(election.weights, 0))
        tau = threshold(copies, committee, axiom).value
        assert threshold(election, committee, axiom).value == tau


@pytest.mark.parametrize("method", METHODS)
def test_the_last_digit_decides(method):
    def verdict(weights):
        election = Election.from_ballots([["a", "b"], ["c"]], weights=weights)
        return find_violation(election, ["a", "b"], method=method) is None

    assert not verdict([10**30, 10**30])
    assert verdict([10**30 + 1, 10**30])


@pytest.mark.parametrize("method", METHODS)
def test_the_papers_false_positive_below_one(method):
    everyone_approves_all = Election.from_matrix(np.ones((6, 4), bool))
    assert find_violation(everyone_approves_all, [0, 1, 2], alpha="1/2", method=method) is None
    assert threshold(everyone_approves_all, [0, 1, 2], method=method).value == 0


def test_a_float_alpha_means_its_decimal():
    election = Election.from_ballots([["a"]] * 9 + [["b"]])
    assert Fraction(0.1) > threshold(election, ["a"]).value == Fraction(1, 10)
    for alpha in (0.1, np.float32(0.1), "0.1", "1/10"):
        assert find_violation(election, ["a"], alpha=alpha).voters == (9,)


def test_breakpoints_agree_with_the_listed_set():
    n, k = 7, 4
    listed = sorted({Fraction(j, h) for j in range(1, n + 1) for h in range(1, k + 1)})
    for ratio in (Fraction(top, 24) for top in range(1, 24 * n + 3)):
        assert round_up(ratio, n, k) == min((r for r in listed if r >= ratio), default=None)
        assert round_up(ratio, n, k, True) == min((r for r in listed if r > ratio), default=None)
        assert Fraction(*round_down(ratio, n, k)) == max(r for r in [0, *listed] if r <= ratio)
    for low, high in zip([Fraction(0), *listed], listed, strict=False):
        assert middle(low, high, n, k) is None
        assert low == Fraction(*round_down(high, n, k, strictly=True))
    for low, member, high in zip(listed, listed[1:], listed[2:], strict=False):
        assert middle(low, high, n, k) == member


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"committee": ["a", "z"]}, "'z' is not a candidate"),
        ({"committee": ["a", "a"]}, "'a' is named twice"),
        ({"committee": []}, "empty"),
        ({"committee": "ab"}, "collection of labels"),
        ({"alpha": 0}, "above 0"),
        ({"alpha": float("nan")}, "finite"),
        ({"alpha": "1/0"}, "finite"),
        ({"alpha": "1e999999999"}, "exponent"),
        ({"axiom": "xjr"}, "allowed: jr, pjr"),
        ({"time_limit": 0}, "time_limit must be above 0"),
        ({"method": "simplex"}, "allowed: mincut"),
        ({"quota": "imperiali"}, "allowed: hare, droop"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        find_violation(Election.from_ballots([["a"], ["b"]]), **{"committee": ["a"], **arguments})
