"""After a warm-up, work on other elections must compile and load nothing more."""

import pickle
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from oracles import huge_weights, random_budget, random_case, small_weights

from pjrplus import Election, TimeLimitError, elect, find_violation, sample, threshold
from pjrplus.axioms import AXIOMS, METHODS
from pjrplus.kernels.jit import Kernel
from pjrplus.kernels.machine_code import Source
from pjrplus.rules import RULES
from pjrplus.study.stages.warm_up import warm_up, warm_up_rule

WEIGHTS = [None, small_weights, huge_weights]
# The other rules run in pabutools, or draw lots.
RULES_WITH_KERNELS = [name for name, rule in RULES.items() if rule.fast or name.startswith("tau-")]


@pytest.fixture
def signatures(monkeypatch):
    """Start with no machine code, as a job does. The result tells what has been loaded since."""
    dispatchers = {}

    def call(kernel, *arguments):
        if kernel not in dispatchers:
            dispatchers[kernel] = Source(kernel.source).dispatcher()
        return dispatchers[kernel](*arguments)

    def loaded():
        return {
            (kernel.source.__module__, kernel.source.__name__, signature)
            for kernel, dispatcher in dispatchers.items()
            for signature in dispatcher.signatures
        }

    monkeypatch.setattr(Kernel, "__call__", call)
    return loaded


def as_sent_to_a_child(election):
    return pickle.loads(pickle.dumps(election))


def drawn(draw, rounds):
    rng = np.random.default_rng(1)
    for weights in WEIGHTS * rounds:
        election, committee = draw(rng, 14, 7, weights=weights)
        yield as_sent_to_a_child(election), committee


@pytest.fixture(scope="module")
def in_seats():
    """Too many committees to try them all, more candidates than a word has bits, no approvals."""
    odd = [
        (sample("resampling", 30, 14, seed=1, p=0.3, phi=0.5), list("012345")),
        (sample("impartial", 12, 70, seed=1, p=0.1), ["0"]),
        (Election.from_ballots([[]], range(3)), [0, 1]),
    ]
    return [*drawn(random_case, 3), *odd]


@pytest.mark.parametrize("rule", RULES_WITH_KERNELS)
def test_a_rule_needs_no_more(rule, in_seats, signatures):
    warm_up_rule(rule)
    warmed = signatures()
    if RULES[rule].takes_seats:
        for election, committee in in_seats:
            elect(as_sent_to_a_child(election), len(committee), rule)
    if RULES[rule].takes_costs:
        for election, _ in drawn(random_budget, 8):
            elect(election, rule=rule)
    assert warmed and signatures() == warmed


@pytest.mark.parametrize("method", METHODS)
def test_a_timed_method_needs_no_more(method, in_seats, signatures):
    warm_up(method)
    warmed = signatures()
    for election, committee in in_seats:
        tau = threshold(as_sent_to_a_child(election), committee, method=method).value
        for alpha in {1, tau, tau + Fraction(1, 100)} - {0}:
            find_violation(as_sent_to_a_child(election), committee, alpha=alpha, method=method)
    assert warmed and signatures() == warmed


@pytest.mark.parametrize("axiom", AXIOMS)
def test_an_axiom_needs_no_more_even_when_its_time_is_up(axiom, in_seats, signatures):
    warm_up(axiom=axiom)
    warmed = signatures()
    under_costs = list(drawn(random_budget, 8)) if AXIOMS[axiom].takes_costs else []
    for election, committee in in_seats + under_costs:
        for limit in (None, 1e-9):
            with suppress(TimeLimitError):
                threshold(as_sent_to_a_child(election), committee, axiom, time_limit=limit)
            with suppress(TimeLimitError):
                find_violation(as_sent_to_a_child(election), committee, axiom, time_limit=limit)
    assert warmed and signatures() == warmed
