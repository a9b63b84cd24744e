"""Where NetworkX overtakes Fujishige-Wolfe, which is past the timing study's time limit."""

import time

from benchmarks.elections import DENSE, EUCLIDEAN, SPARSE, sampled
from benchmarks.measure import header, row
from pjrplus import find_violation
from pjrplus.study.stages.timing import warm_up

SIZES = {
    DENSE: (1_000, 3_000, 10_000),
    EUCLIDEAN: (10_000, 30_000),
    SPARSE: (30_000, 100_000),
}
METHODS = ("networkx", "sfm", "bipartite")


def baselines() -> None:
    """one verification at alpha = 1 with no violation, at m = 60 and k = 10"""
    header("election", "n", *(f"{method}, s" for method in METHODS))
    for method in METHODS:
        warm_up(method)
    for model, sizes in SIZES.items():
        for n in sizes:
            case, seconds = sampled(model, n, 60, 10), []
            for method in METHODS:
                began = time.perf_counter()
                if find_violation(*case, method=method):
                    raise AssertionError(f"{method} finds a violation in a Phragmén committee")
                seconds.append(f"{time.perf_counter() - began:.3g}")
            row(model, f"{n:,}", *seconds)
