"""The table of axioms, which the command, the config, the checks and the plots all follow."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from pjrplus.axioms import definitions, recheck
from pjrplus.axioms.instance import Instance, Solver
from pjrplus.axioms.pjr_plus.methods import check_method, load_method
from pjrplus.errors import unknown
from pjrplus.money import no_meaning_under_costs
from pjrplus.plugins import built_in


@dataclass(frozen=True)
class Axiom:
    title: str
    description: str
    solver: str  # as module:NAME under this package; empty if each method has its own
    condition: Callable[[definitions.Group], bool]  # what a witness must meet
    rivals: recheck.Rivals  # groups found by another method, of which none may beat tau
    implies: tuple[str, ...] = ()  # the axioms next below it, whose tau is never larger
    claim: str = ""  # what a group that proposes several candidates does with them, in words
    together: bool = False  # whether a group pools its winners, or each voter counts alone
    fractional: bool = False
    takes_costs: bool = False
    basic: bool = False  # quick at any size, so checked by default and under no time limit
    # Seconds for a call, and for each unit of n * m * k. The cheapest axioms are decided first.
    seconds: tuple[float, float] = (0.02, 1e-6)
    version: str = ""  # Change it when a tau changes, so that studies compute it again.


AXIOMS = {
    "jr": Axiom(
        "JR", "justified representation", "counting:JR", definitions.jr, recheck.jr,
        together=True, takes_costs=True, basic=True, seconds=(1e-4, 2e-10),
    ),
    "pjr": Axiom(
        "PJR", "proportional justified representation", "cohesive:PJR",
        partial(definitions.shares_a_set, together=True), recheck.pjr, ("jr",),
        "approve all of {}", together=True, seconds=(3e-3, 1e-6),
    ),
    "ejr": Axiom(
        "EJR", "extended justified representation", "cohesive:EJR",
        partial(definitions.shares_a_set, together=False), recheck.ejr, ("pjr",),
        "approve all of {}", seconds=(3e-3, 1e-6),
    ),
    "fjr": Axiom(
        "FJR", "full justified representation", "cohesive:FJR", definitions.fjr, recheck.fjr,
        ("ejr",), "each approve more of {} than any of them does of the winners",
    ),
    "core": Axiom(
        "core", "core stability", "cohesive:CORE", definitions.core, recheck.core, ("fjr",),
        "each approve more of {} than of the winners", seconds=(0.03, 1e-6),
    ),
    "pjr+": Axiom(
        "PJR+", "proportional justified representation plus", "",
        partial(definitions.backs_a_loser, together=True), recheck.pjr_plus, ("pjr",),
        together=True, takes_costs=True, basic=True, seconds=(3e-4, 1e-9),
    ),
    "ejr+": Axiom(
        "EJR+", "extended justified representation plus", "counting:EJR_PLUS",
        partial(definitions.backs_a_loser, together=False), recheck.ejr_plus, ("pjr+", "ejr"),
        takes_costs=True, basic=True, seconds=(1e-4, 2e-10),
    ),
    "fjr+": Axiom(
        "FJR+", "full justified representation plus", "fractional:FJR_PLUS",
        definitions.fjr_plus, recheck.fjr_plus, ("ejr+", "fjr"),
        "would each get more from {} than any of them has", fractional=True,
    ),
    "core+": Axiom(
        "core+", "the core against fractional proposals", "fractional:CORE_PLUS",
        definitions.core_plus, recheck.core_plus, ("fjr+", "core"),
        "would each get more from {} than they have", fractional=True,
    ),
}  # fmt: skip
BASIC_AXIOMS = tuple(name for name in AXIOMS if AXIOMS[name].basic)


@cache
def weaker_than(axiom: str) -> frozenset[str]:
    below = AXIOMS[axiom].implies
    return frozenset(below).union(*map(weaker_than, below))


def in_table_order(names: Collection[str]) -> list[str]:
    """The axioms among `names`, where "all" stands for each."""
    return [axiom for axiom in AXIOMS if axiom in names or "all" in names]


def check_axiom(axiom: Any, under_costs: bool) -> None:
    if not isinstance(axiom, str) or axiom not in AXIOMS:
        raise unknown("axiom", axiom, AXIOMS)
    if under_costs and not AXIOMS[axiom].takes_costs:
        allowed = [name for name in AXIOMS if AXIOMS[name].takes_costs]
        raise no_meaning_under_costs("axiom", axiom, allowed)


def solver_for(instance: Instance, axiom: str, method: str) -> Solver:
    check_axiom(axiom, bool(instance.election.money))
    check_method(method)
    if instance.election.money and method != "mincut":
        raise no_meaning_under_costs("method", method, ["mincut"])
    solver = AXIOMS[axiom].solver
    return built_in("axioms", solver) if solver else load_method(method)
