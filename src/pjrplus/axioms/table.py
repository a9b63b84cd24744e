"""The table of axioms. Each solver is imported on first use, since Numba is slow to load."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.methods import check_method, load_method
from pjrplus.axioms.results import Solver
from pjrplus.errors import unknown
from pjrplus.money import no_meaning_under_costs


@dataclass(frozen=True)
class Axiom:
    title: str
    solver: Callable[[str], Solver]  # from the name of a PJR+ method
    implies: tuple[str, ...] = ()  # the axioms next below it, whose tau is never larger
    together: bool = False  # whether a group pools its winners, or each voter counts alone
    effort: int = 0  # its place when the cheapest to decide go first


def _counting(all_levels: bool) -> Solver:
    from pjrplus.axioms.counting import Counting

    return Counting(all_levels)


AXIOMS = {
    "jr": Axiom("JR", lambda _: _counting(all_levels=False)),
    "pjr+": Axiom("PJR+", load_method, ("jr",), together=True, effort=1),
    "ejr+": Axiom("EJR+", lambda _: _counting(all_levels=True), ("pjr+",)),
}


@cache
def weaker_than(axiom: str) -> frozenset[str]:
    below = AXIOMS[axiom].implies
    return frozenset(below).union(*map(weaker_than, below))


def solver_for(instance: Instance, axiom: str, method: str) -> Solver:
    if not isinstance(axiom, str) or axiom not in AXIOMS:
        raise unknown("axiom", axiom, AXIOMS)
    check_method(method)
    if instance.election.money and method != "mincut":
        raise no_meaning_under_costs("method", method, ["mincut"])
    return AXIOMS[axiom].solver(method)
