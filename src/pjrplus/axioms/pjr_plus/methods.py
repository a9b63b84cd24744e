"""The table of PJR+ methods."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from pjrplus.axioms.instance import Solver
from pjrplus.axioms.pjr_plus.algorithms import PaperLoops
from pjrplus.errors import missing_extra, unknown


@dataclass(frozen=True)
class Method:
    module: str  # under this package. It is imported on first use, since some are slow to load.
    is_minimiser: bool = True  # which Algorithms 1-3 call. Otherwise the module is a solver.
    version: str = ""  # A new one makes a study time the method again.


METHODS = {
    "mincut": Method("tuned.mincut", is_minimiser=False),
    "networkx": Method("flows.networkx_flow"),
    "sfm": Method("submodular.library"),
    "sfm-compiled": Method("submodular.voters"),
    "sfm-seats": Method("submodular.seats"),
    "bipartite": Method("flows.bipartite"),
    "ortools": Method("flows.ortools_flow"),
    "parametric": Method("parametric", is_minimiser=False),
}


def check_method(method: str) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, METHODS)
    if not is_installed(method):
        raise missing_extra("the method 'ortools'", "ortools")


def is_installed(method: str) -> bool:
    return method != "ortools" or find_spec("ortools") is not None


@cache
def load_method(method: str) -> Solver:
    module = import_module(f"pjrplus.axioms.pjr_plus.{METHODS[method].module}")
    return PaperLoops(module) if METHODS[method].is_minimiser else module
