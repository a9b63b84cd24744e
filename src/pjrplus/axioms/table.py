"""The table of axioms, which the command, the config, the checks and the plots all follow."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from typing import Any

from pjrplus.axioms import definitions
from pjrplus.axioms.instance import Instance, Solver
from pjrplus.axioms.pjr_plus.methods import check_method, load_method
from pjrplus.errors import unknown
from pjrplus.money import no_meaning_under_costs


@dataclass(frozen=True)
class Axiom:
    title: str
    solver: str  # as module.NAME under this package. It is imported on first use, for Numba's sake.
    condition: Callable[[definitions.Group], bool]
    implies: tuple[str, ...] = ()  # the axioms next below it, whose tau is never larger
    claim: str = ""  # what a group that proposes several candidates does with them, in words
    together: bool = False  # whether a group pools its winners, or each voter counts alone
    fractional: bool = False
    effort: int = 2  # its place when the cheapest to decide go first


AXIOMS = {
    "jr": Axiom("JR", "counting.JR", definitions.jr, together=True, effort=0),
    "pjr": Axiom(
        "PJR", "cohesive.PJR", partial(definitions.shares_a_set, together=True), ("jr",),
        "approve all of {}", together=True,
    ),
    "ejr": Axiom(
        "EJR", "cohesive.EJR", partial(definitions.shares_a_set, together=False), ("pjr",),
        "approve all of {}",
    ),
    "fjr": Axiom(
        "FJR", "cohesive.FJR", definitions.fjr, ("ejr",),
        "each approve more of {} than any of them does of the winners", effort=3,
    ),
    "core": Axiom(
        "core", "cohesive.CORE", definitions.core, ("fjr",),
        "each approve more of {} than of the winners", effort=4,
    ),
    "pjr+": Axiom(
        "PJR+", "", partial(definitions.backs_a_loser, together=True), ("pjr",),
        together=True, effort=1,
    ),
    "ejr+": Axiom(
        "EJR+", "counting.EJR_PLUS", partial(definitions.backs_a_loser, together=False),
        ("pjr+", "ejr"), effort=0,
    ),
    "fjr+": Axiom(
        "FJR+", "fractional.FJR_PLUS", definitions.fjr_plus, ("ejr+", "fjr"),
        "would each get more from {} than any of them has", fractional=True, effort=3,
    ),
    "core+": Axiom(
        "core+", "fractional.CORE_PLUS", definitions.core_plus, ("fjr+", "core"),
        "would each get more from {} than they have", fractional=True, effort=3,
    ),
}  # fmt: skip
# The default everywhere. These are quick at any size, and they alone take costs.
BASIC_AXIOMS = ("jr", "pjr+", "ejr+")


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
    if under_costs and axiom not in BASIC_AXIOMS:
        raise no_meaning_under_costs("axiom", axiom, BASIC_AXIOMS)


def solver_for(instance: Instance, axiom: str, method: str) -> Solver:
    check_axiom(axiom, bool(instance.election.money))
    check_method(method)
    if instance.election.money and method != "mincut":
        raise no_meaning_under_costs("method", method, ["mincut"])
    # PJR+ has no solver of its own, but one for each method.
    return _load(AXIOMS[axiom].solver) if AXIOMS[axiom].solver else load_method(method)


@cache
def _load(path: str) -> Solver:
    module, name = path.split(".")
    return getattr(import_module(f"pjrplus.axioms.{module}"), name)
