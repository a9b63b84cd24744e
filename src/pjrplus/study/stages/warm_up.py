"""First calls on a tiny election, so that no time limit or timing pays for compiling."""

from pjrplus.axioms import threshold
from pjrplus.election import Election
from pjrplus.rules import RULES, elect

# It reaches every kernel. Two voters can only just afford a seat, which needs exact arithmetic.
TINY = Election.from_ballots([[0, 2], [0, 2], [1, 2], [1]])


def warm_up(method: str = "mincut", axiom: str = "pjr+") -> None:
    threshold(TINY, [0, 1], axiom, method)


def warm_up_rule(rule: str) -> None:
    if RULES[rule].takes_seats:
        elect(TINY, 2, rule)
    else:
        elect(TINY.with_costs([1] * TINY.m, budget=2), rule=rule)
