"""The table of PJR+ methods. Each is imported on first use, since Numba is slow to load."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec

from pjrplus.axioms.results import Solver
from pjrplus.errors import missing_extra, unknown

# The methods that run Algorithms 1-3, and the module of `pjrplus.solvers` that each plugs in.
_MINIMISERS = {
    "networkx": "networkx_flow",
    "sfm": "submodular.library",
    "sfm-compiled": "submodular.voters",
    "sfm-seats": "submodular.seats",
    "bipartite": "bipartite",
    "ortools": "ortools_flow",
}
METHODS = ("mincut", *_MINIMISERS, "parametric")


def check_method(method: str) -> None:
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if method == "ortools" and not is_installed(method):
        raise missing_extra("the method 'ortools'", "ortools")


def is_installed(method: str) -> bool:
    return method != "ortools" or find_spec("ortools") is not None


@cache
def load_method(method: str) -> Solver:
    if method in _MINIMISERS:
        from pjrplus.axioms.pjr_plus.algorithms import PaperLoops

        return PaperLoops(import_module(f"pjrplus.solvers.{_MINIMISERS[method]}"))
    return import_module(f"pjrplus.axioms.pjr_plus.{method}")
