"""The table of axioms and methods. Each is imported on first use, since Numba is slow to load."""

from fractions import Fraction
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Protocol

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.results import Violation
from pjrplus.errors import missing_extra, unknown

AXIOMS = ("jr", "pjr+", "ejr+")
METHODS = ("mincut", "networkx", "sfm", "bipartite", "ortools", "parametric")
# The methods that run Algorithms 1-3, and the module of `pjrplus.solvers` that each plugs in.
_MINIMISERS = {
    "networkx": "networkx_flow",
    "sfm": "submodular",
    "bipartite": "bipartite",
    "ortools": "ortools_flow",
}


class Method(Protocol):
    """A group's ratio is its size over its level."""

    def reaching(self, instance: Instance, ratio: Fraction) -> Violation | None:
        """An underrepresented group with at least this ratio, which is a member of R(n, k)."""

    def strongest(self, instance: Instance) -> Violation | None:
        """An underrepresented group with the largest ratio."""


def check_method(method: str) -> None:
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if method == "ortools" and not is_installed(method):
        raise missing_extra("the method 'ortools'", "ortools")


def is_installed(method: str) -> bool:
    return method != "ortools" or find_spec("ortools") is not None


def method_for(axiom: str, method: str) -> Method:
    if axiom not in AXIOMS:
        raise unknown("axiom", axiom, AXIOMS)
    check_method(method)
    return _load(axiom, method)


@cache
def _load(axiom: str, method: str) -> Method:
    if axiom != "pjr+":
        from pjrplus.axioms.counting import Counting

        return Counting(all_levels=axiom == "ejr+")
    if method in _MINIMISERS:
        from pjrplus.axioms.algorithms import PaperLoops

        return PaperLoops(import_module(f"pjrplus.solvers.{_MINIMISERS[method]}"))
    return import_module(f"pjrplus.axioms.{method}")
