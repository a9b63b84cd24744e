"""What a call knows when its time is up. The clock moves a second with each look."""

import os
import subprocess
import sys
import time
from fractions import Fraction
from functools import cache
from itertools import count, product

import numpy as np
import pytest
from oracles import (
    assert_proposal,
    brute_force_proposals,
    huge_weights,
    plain_programme,
    random_case,
    small_weights,
)

from pjrplus import Election, InputError, TimeLimitError, find_violation, threshold
from pjrplus.axioms import AXIOMS, blocks, clock
from pjrplus.axioms.fractional.inverse import Inverse
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.many import OPEN, Jury
from pjrplus.axioms.table import weaker_than
from pjrplus.study.stages.checks import is_witness

FURTHER = [axiom for axiom in AXIOMS if not AXIOMS[axiom].basic]
HAIR = Fraction(1, 10**2000)


@pytest.fixture(autouse=True)
def fake_clock(monkeypatch):
    monkeypatch.setattr(time, "monotonic", count().__next__)


def verdicts_of(instance, limit):
    jury = Jury(instance.election, list(AXIOMS), time_limit=limit)
    found = jury.judge(instance.winners[None], leave_open=True)
    return {axiom: None if own == OPEN else bool(own) for axiom, (own,) in found.items()}


def checked_tau(case, axiom, expected):
    tau = threshold(*case, axiom).value
    if AXIOMS[axiom].fractional:
        assert float(tau) == pytest.approx(expected, abs=1e-6)
    else:
        assert tau == expected
    return tau


@cache
def cases_and_oracles_taus(axiom, seed):
    oracle = plain_programme if AXIOMS[axiom].fractional else brute_force_proposals
    rng = np.random.default_rng(seed)
    cases = [random_case(rng, 9, 7, weights=w) for w in [None, small_weights, huge_weights] * 10]
    return [(case, oracle(*case, axiom)) for case in cases]


@pytest.mark.parametrize("axiom", FURTHER)
@pytest.mark.parametrize("pass_seconds", [1e-9, 1], ids=["kernels fit", "kernels would overrun"])
def test_equal_bounds_are_an_answer(axiom, pass_seconds, monkeypatch):
    monkeypatch.setattr(clock, "COMPILED_PASS_SECONDS", pass_seconds)
    monkeypatch.setattr(blocks, "BLOCK_ENTRIES", 5)
    answers = 0
    for case, expected in cases_and_oracles_taus(axiom, seed=1):
        tau = checked_tau(case, axiom, expected)
        for limit in (0.5, 6, 20):
            try:
                found = threshold(*case, axiom, time_limit=limit)
            except TimeLimitError as late:
                assert late.lower <= tau <= late.upper and late.lower < late.upper
                continue
            assert found.value == tau and (found.witness is None) == (tau == 0)
            if tau:
                assert_proposal(*case, axiom, tau, found.witness)
                assert is_witness(Instance(*case), axiom, tau, found.witness)
                answers += limit < 1
    assert answers or pass_seconds == 1


@pytest.mark.parametrize("axiom", FURTHER)
@pytest.mark.parametrize("quota", ["hare", "droop"])
def test_bounds_on_one_side_of_alpha_are_a_verdict(axiom, quota):
    seen = set()
    for case, expected in cases_and_oracles_taus(axiom, seed=2):
        k = len(case[1])
        scale = Fraction(k + (quota == "droop"), k)
        tau = checked_tau(case, axiom, expected) * scale
        alphas = [tau / 2, tau - HAIR, tau, tau + HAIR, tau * 2] if tau else [HAIR]
        for alpha, limit in product(alphas, (0.5, 9)):

            def fails(value, alpha=alpha):
                return alpha < value if quota == "droop" else alpha <= value

            try:
                witness = find_violation(*case, axiom, alpha, quota=quota, time_limit=limit)
            except TimeLimitError as late:
                assert late.lower <= tau <= late.upper
                assert fails(late.upper) and not fails(late.lower)
                continue
            assert (witness is not None) == fails(tau)
            if witness:
                assert_proposal(*case, axiom, alpha / scale, witness)
            seen.add((limit, witness is None))
    assert len(seen) == 4


def test_verdicts_that_stay_open_are_none():
    rng, undecided = np.random.default_rng(3), 0
    for _ in range(150):
        instance = Instance(*random_case(rng, 12, 8))
        late, exact = verdicts_of(instance, 0.5), verdicts_of(instance, None)
        assert late.keys() == exact.keys() and None not in exact.values()
        for axiom, holds in late.items():
            assert holds == exact[axiom] or (holds is None and axiom in FURTHER)
            for weaker in weaker_than(axiom):
                assert late[weaker] or not holds
                assert holds is False or late[weaker] is not False
        undecided += None in late.values()
    assert undecided


def test_names_in_any_letter_case():
    case = Election.from_ballots([["a", "b"]] * 3 + [["c"]]), ["a", "c"]
    for call, axiom in product((threshold, find_violation), AXIOMS):
        loud = call(*case, axiom.upper(), method="MinCut", quota="Droop")
        assert loud == call(*case, axiom, quota="droop")
    with pytest.raises(InputError, match="unknown axiom 'PJR-'"):
        threshold(*case, "PJR-")


def test_the_simplex_stores_only_the_columns_that_it_has_changed(monkeypatch):
    widths, pivot = [], Inverse.pivot
    monkeypatch.setattr(
        Inverse, "pivot", lambda self, *rest: (pivot(self, *rest), widths.append(len(self.slot_of)))
    )
    election = Election.from_ballots(
        map(list, ["acd", "bcd", "ae", "be", "abe"]), [*"abcde", *range(3000)]
    )
    assert threshold(election, ["a", "b"], "core+").value == Fraction(8, 15)
    assert 0 < max(widths) <= 5


SCRIPT = """
import sys, numpy as np
from pjrplus import Election, find_violation, threshold
from pjrplus.axioms import AXIOMS
rng = np.random.default_rng(4)
for weight in [1, 10**30] * int(sys.argv[1]):
    election = Election.from_matrix(rng.random((12, 7)) < 0.5, [weight + i for i in range(12)])
    for axiom in AXIOMS:
        print(threshold(election, range(3), axiom), find_violation(election, range(3), axiom, 0.4))
print("numba" in sys.modules)
"""


def run(mode, rounds):
    command = [sys.executable, "-W", "error", "-c", SCRIPT, str(rounds)]
    environment = os.environ | {"PJRPLUS_COMPILE": mode}
    return subprocess.check_output(command, env=environment, text=True).splitlines()


def test_a_tiny_election_never_imports_numba():
    assert run("auto", 1)[-1] == "False"


def test_the_search_gives_the_same_uncompiled():
    assert run("never", 8)[:-1] == run("always", 8)[:-1]
