"""Voting rules by name. Ties go to the earlier candidate."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from pjrplus.election import Election, Label, committee_columns
from pjrplus.errors import InputError, located, unknown
from pjrplus.exact import to_integer
from pjrplus.money import no_meaning_under_costs
from pjrplus.plugins import load_function, source_digest

FAST_RULES = ("av", "seq-cc", "seq-pav", "seq-phragmen", "mes-av", "mes-phragmen", "mes-add1")
YARDSTICK = "tau-search"
RULES = (*FAST_RULES, "maximin-support", "random", YARDSTICK)
ENGINES = ("pabutools", "fast")
ABCVOTING = "abcvoting:"
# The strongest axiom that each rule is proved to satisfy.
GUARANTEES = {
    "seq-cc": "jr",
    "seq-phragmen": "pjr+",
    "maximin-support": "pjr+",
    "mes-av": "ejr+",
    "mes-phragmen": "ejr+",
    "mes-add1": "ejr+",
    YARDSTICK: "pjr+",
}
# The standard rules that aim at proportional seats. Sequential PAV does so with no guarantee.
PROPORTIONAL = ("seq-pav", "seq-phragmen", "mes-av", "mes-phragmen", "mes-add1", "maximin-support")

COST_RULES = ("av", "seq-phragmen", "mes-av", "mes-add1", "random")
COST_GUARANTEES = {"mes-av": "ejr+", "mes-add1": "ejr+"}

# From an election and k, which is None under costs, to columns.
Rule = Callable[[Election, Any], list[int]]


def elect(
    election: Election,
    k: int | None = None,
    rule: str = "seq-phragmen",
    *,
    engine: str = "pabutools",
    seed: int = 0,
) -> tuple[Label, ...]:
    """Exactly k labels, or under costs what the budget buys, in the order of the candidates.

    >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]] * 2)
    >>> elect(election, 2, "av"), elect(election, 2, "seq-phragmen", engine="fast")
    (('a', 'b'), ('a', 'c'))
    """
    if not isinstance(election, Election):
        raise InputError(f"expected a pjrplus.Election, not {type(election).__name__}")
    choose = find_rule(rule, engine, seed)
    if election.money:
        check_takes_costs(rule)
        if k is not None:
            raise InputError(f"under costs the budget decides how many win, so k cannot be {k!r}")
    elif not 1 <= (k := to_integer(k, "k")) <= election.m:
        raise InputError(f"k must be between 1 and the {election.m} candidates, not {k}")
    columns = choose(election, k)
    if k is not None and len(columns) != k:
        raise InputError(f"rule {rule!r} returned {len(columns)} members for k = {k}")
    return tuple(election.candidates[column] for column in sorted(columns))


def takes_costs(rule: str) -> bool:
    return rule in COST_RULES or is_plugin(rule)


def check_takes_costs(rule: str) -> None:
    if not takes_costs(rule):
        raise no_meaning_under_costs("rule", rule, [*COST_RULES, "module:function"])


def add_one_increment(election: Election) -> Fraction:
    """What a step of `mes-add1` gives a unit of weight: of currency, or a share of one seat."""
    if election.money:
        return Fraction(election.money.subunits, election.scale)
    return Fraction(1, election.n)


def find_rule(name: str, engine: str = "pabutools", seed: int = 0) -> Rule:
    if engine not in ENGINES:
        raise unknown("engine", engine, ENGINES)
    if name == "random":
        if to_integer(seed, "seed") < 0:
            raise InputError(f"seed must not be negative, but is {seed}")
        return partial(_random, seed)
    if name == YARDSTICK:
        return import_module("pjrplus.rules.search.local").tau_search
    if name in RULES:
        module = "fast" if engine == "fast" and name in FAST_RULES else "reference"
        return import_module(f"pjrplus.rules.{module}").RULES[name]
    if is_plugin(name):
        return _plugin_rule(name)
    if str(name).startswith(ABCVOTING):
        from pjrplus.rules.abcvoting import abcvoting_rule

        return abcvoting_rule(name.removeprefix(ABCVOTING))
    raise unknown("rule", name, [*RULES, "abcvoting:RULE_ID", "module:function"])


def is_plugin(name: str) -> bool:
    return isinstance(name, str) and ":" in name and not name.startswith(ABCVOTING)


def rule_version(name: str) -> str:
    """It changes when the rule's committees may, so that a study makes them again."""
    if is_plugin(name):
        return source_digest(name)
    # Release 0.1.0 stored wrong committees for some of abcvoting's rules.
    return "2" if name.startswith(ABCVOTING) else ""


def _random(seed: int, election: Election, k: int | None) -> list[int]:
    order = np.random.default_rng(seed).permutation(election.m).tolist()
    if not election.money:
        return order[:k]
    chosen, left = [], election.money.budget
    for column in order:
        if (price := election.money.units[column]) <= left:
            chosen.append(column)
            left -= price
    return chosen


def _plugin_rule(name: str) -> Rule:
    function = load_function(name)

    def rule(election: Election, k: int | None) -> list[int]:
        try:
            committee = function(election, k)
        except Exception as error:
            raise InputError(f"rule {name!r} raised {type(error).__name__}: {error}") from error
        with located(f"rule {name!r} returned a wrong committee"):
            return committee_columns(election, committee)

    return rule
