"""The fast engine: pabutools' committees, ties included. Floats shortlist, and fractions decide."""

from collections.abc import Callable
from functools import partial

from pjrplus.election import Election
from pjrplus.rules.fast.electorate import Electorate
from pjrplus.rules.fast.equal_shares import equal_shares, equal_shares_add_one
from pjrplus.rules.fast.phragmen import phragmen
from pjrplus.rules.fast.thiele import approval_voting, sequential_cc, sequential_pav


def _mes_av(voters: Electorate, k: int) -> list[int]:
    return approval_voting(voters, k, equal_shares(voters, k, most=k).elected)


def _mes_phragmen(voters: Electorate, k: int) -> list[int]:
    return phragmen(voters, k, equal_shares(voters, k, most=k))


def _mes_add1(voters: Electorate, k: int) -> list[int]:
    return approval_voting(voters, k, equal_shares_add_one(voters, k))


def _run(rule: Callable[[Electorate, int], list[int]], election: Election, k: int) -> list[int]:
    return rule(Electorate(election), k)


RULES = {
    "av": partial(_run, approval_voting),
    "seq-cc": partial(_run, sequential_cc),
    "seq-pav": partial(_run, sequential_pav),
    "seq-phragmen": partial(_run, phragmen),
    "mes-av": partial(_run, _mes_av),
    "mes-phragmen": partial(_run, _mes_phragmen),
    "mes-add1": partial(_run, _mes_add1),
}
