import csv
import pickle
import time
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from abcvoting import properties
from abcvoting.preferences import Profile
from oracles import (
    assert_proposal,
    ballots_of,
    brute_force_proposals,
    huge_weights,
    lopsided_weights,
    plain_programme,
    random_case,
    small_weights,
)

from pjrplus import Election, TimeLimitError, find_violation, threshold
from pjrplus.axioms import AXIOMS
from pjrplus.axioms.cohesive import search
from pjrplus.axioms.fractional import programmes
from pjrplus.axioms.fractional.float_guess import Guess
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.many import Jury
from pjrplus.study.stages.checks import is_witness

WHOLE, FRACTIONAL = ["pjr", "ejr", "fjr", "core"], ["fjr+", "core+"]
WEIGHTS = [None, small_weights, huge_weights, lopsided_weights]
HAIR = Fraction(1, 10**2000)
CHAINS = ["jr pjr ejr fjr core core+", "pjr pjr+ ejr+ fjr+ core+", "ejr ejr+", "fjr fjr+"]


def checked_tau(election, committee, axiom):
    """tau, once its witness and the verdicts on both sides of it have been checked."""
    found, k = threshold(election, committee, axiom), len(committee)
    tau, droop = found.value, found.value * (k + 1) / k
    assert find_violation(election, committee, axiom, tau + HAIR) is None
    assert threshold(election, committee, axiom, quota="droop").value == droop
    if tau:
        assert_proposal(election, committee, axiom, tau, found.witness)
        assert is_witness(Instance(election, committee), axiom, tau, found.witness)
        for alpha in (tau, tau / 2):
            witness = find_violation(election, committee, axiom, alpha)
            assert_proposal(election, committee, axiom, alpha, witness)
        assert not find_violation(election, committee, axiom, droop, quota="droop")
        assert find_violation(election, committee, axiom, droop - HAIR, quota="droop")
    return tau


@pytest.mark.parametrize("axiom", WHOLE)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_search_equals_the_definition(axiom, weights):
    rng = np.random.default_rng(1)
    for _ in range(100):
        case = random_case(rng, 7, 7, weights=weights)
        assert checked_tau(*case, axiom) == brute_force_proposals(*case, axiom)


@pytest.mark.parametrize("axiom", WHOLE)
def test_a_search_that_pauses_and_relaxes_gives_the_same(axiom, monkeypatch):
    for name, value in (("FIRST_TRY", 1), ("STRETCH", 7), ("PATIENCE", 3)):
        monkeypatch.setattr(search, name, value)
    rng = np.random.default_rng(2)
    for _ in range(40):
        case = random_case(rng, 8, 8)
        assert checked_tau(*case, axiom) == brute_force_proposals(*case, axiom)


@pytest.mark.parametrize("axiom", FRACTIONAL)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_programmes_equal_the_definition(axiom, weights):
    rng = np.random.default_rng(3)
    for _ in range(20):
        case = random_case(rng, 14, 8, weights=weights)
        expected = pytest.approx(plain_programme(*case, axiom), abs=1e-6)
        assert float(checked_tau(*case, axiom)) == expected


@pytest.mark.parametrize("axiom", FRACTIONAL)
def test_the_float_solver_only_guesses(axiom, monkeypatch):
    rng = np.random.default_rng(4)
    cases = [random_case(rng, 25, 10, weights=weights) for weights in WEIGHTS * 15]
    expected = [threshold(*case, axiom).value for case in cases]

    def misleading(voters, *_):
        return Guess(rng.random(), [[voter.bundle(voter.winners[:1])] for voter in voters])

    monkeypatch.setattr(programmes, "guess", misleading)
    assert [threshold(*case, axiom).value for case in cases] == expected


def test_the_expected_thresholds(data):
    with (data / "expected_axioms.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) >= 12
    for row in rows:
        election = Election.from_ballots(
            map(list, row["ballots"].split()), map(str, range(int(row["m"])))
        )
        for axiom in WHOLE + FRACTIONAL:
            assert checked_tau(election, list(row["committee"]), axiom) == Fraction(row[axiom])


def test_verdicts_agree_with_abcvoting():
    rng, seen = np.random.default_rng(5), set()
    for _ in range(150):
        election, committee = random_case(rng, 9, 7)
        profile = Profile(election.m)
        profile.add_voters(ballots_of(election))
        for axiom in WHOLE:
            check = getattr(properties, f"check_{axiom if axiom == 'core' else axiom.upper()}")
            holds = check(profile, committee, algorithm="brute-force")
            assert (find_violation(election, committee, axiom) is None) == holds
            seen.add((axiom, holds))
    assert len(seen) == 8


def test_the_order_between_the_axioms():
    rng = np.random.default_rng(6)
    for _ in range(40):
        case = random_case(rng, 40, 12)
        taus = {axiom: threshold(*case, axiom).value for axiom in AXIOMS}
        for chain in CHAINS:
            values = [taus[axiom] for axiom in chain.split()]
            assert values == sorted(values)
        found = Jury(case[0], list(AXIOMS)).judge(np.array([case[1]]))
        assert found == {axiom: taus[axiom] < 1 for axiom in AXIOMS}


@pytest.mark.parametrize("axiom", WHOLE + FRACTIONAL)
def test_a_time_limit_gives_true_bounds(axiom, monkeypatch):
    monkeypatch.setattr(search, "STRETCH", 300)
    case = Election.from_matrix(np.random.default_rng(7).random((60, 16)) < 0.5), range(6)
    with pytest.raises(TimeLimitError, match="time limit") as caught:
        threshold(*case, axiom, time_limit=1e-9)
    late = pickle.loads(pickle.dumps(caught.value))
    assert late.lower <= threshold(*case, axiom, time_limit=600).value <= late.upper < 6


@pytest.mark.parametrize("axiom", WHOLE + FRACTIONAL)
def test_the_bounds_are_true_wherever_the_time_runs_out(axiom, monkeypatch):
    """The clock moves a second with each look, so each limit stops the work at another place."""
    monkeypatch.setattr(search, "STRETCH", 300)
    monkeypatch.setattr(time, "monotonic", count().__next__)
    case = Election.from_matrix(np.random.default_rng(12).random((60, 16)) < 0.7), range(6)
    tau, bounds = threshold(*case, axiom).value, []
    for limit in (2**power for power in range(14)):
        try:
            bounds.append((threshold(*case, axiom, time_limit=limit).value,) * 2)
        except TimeLimitError as late:
            bounds.append((late.lower, late.upper))
    assert all(lower <= tau <= upper for lower, upper in bounds)
    assert bounds[-1] == (tau, tau) and len(set(bounds)) > 2, bounds


@pytest.mark.parametrize("axiom", WHOLE + FRACTIONAL)
def test_the_runs_check_rejects_a_wrong_proposal(axiom):
    election = Election.from_ballots([["a", "c", "d"], ["a", "c", "d"], ["b"]])
    instance, found = Instance(election, ["a", "b"]), threshold(election, ["a", "b"], axiom)
    good, tiny = found.witness, Fraction(1, 100)
    assert not is_witness(instance, axiom, found.value + tiny, good)
    for bad in (
        replace(good, level=1),
        replace(good, level=1, candidates=("c",), candidate_fractions=(1,)),
        replace(good, voters=(0, 2)),
        replace(good, size=3),
    ):
        assert not is_witness(instance, axiom, tiny, bad)


@pytest.mark.parametrize("axiom", ["ejr", "fjr", "core"])
def test_clones_under_heavy_weights_are_not_enumerated(axiom):
    ballots = [[*range(5), *range(9, 39)], [5, 8], [6, 8], [7, 8]]
    light, heavy = (
        Election.from_ballots(ballots, weights=[weight * unit for weight in (60, 9, 9, 9)])
        for unit in (1, 10**20 + 1)
    )
    assert threshold(heavy, range(8), axiom).value == threshold(light, range(8), axiom).value
