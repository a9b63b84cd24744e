"""`mincut` beside `ortools`."""

import tracemalloc
from collections.abc import Callable
from itertools import product
from statistics import geometric_mean
from typing import Any

from benchmarks.elections import (
    EUCLIDEAN,
    MODELS,
    SPARSE,
    Case,
    large_committees,
    polkadot_shaped,
    sampled,
)
from benchmarks.measure import floor_time, header, median_time, ms, row, target
from pjrplus import Election, find_violation, threshold
from pjrplus.study.stages.warm_up import warm_up


def _tau(election: Election, committee: tuple, method: str) -> Any:
    return threshold(election, committee, method=method).value


def _verify(election: Election, committee: tuple, method: str) -> Any:
    return find_violation(election, committee, method=method) is None


def _time(task: Callable[..., Any], case: Case, method: str = "mincut") -> tuple[float, Any]:
    warm_up(method)
    return median_time(lambda fresh: task(fresh, case[1], method), case[0])


def _passes(seconds: float, case: Case) -> str:
    return f"{seconds / floor_time(case[0]):.1f}"


def _race(task: Callable[..., Any]) -> list[float]:
    header("election", "n", "ortools, ms", "mincut, ms", "ratio", "passes")
    ratios = []
    for n, model in product((1_000, 10_000), MODELS):
        case = sampled(model, n)
        (peer, expected), (ours, answer) = _time(task, case, "ortools"), _time(task, case)
        if answer != expected:
            raise AssertionError(f"{model}, n = {n}: mincut gives {answer}, ortools {expected}")
        ratios.append(peer / ours)
        row(model, f"{n:,}", ms(peer), ms(ours), f"{ratios[-1]:,.0f}", _passes(ours, case))
    print()
    return ratios


def thresholds() -> None:
    """tau, at m = 100 and k = 20"""
    ratios = _race(_tau)
    target("geometric mean at n = 1,000", geometric_mean(ratios[: len(MODELS)]), at_least=100)
    target("geometric mean", geometric_mean(ratios), at_least=1000)
    target("lowest ratio", min(ratios), at_least=150)


def verification() -> None:
    """alpha = 1, at m = 100 and k = 20"""
    target("geometric mean", geometric_mean(_race(_verify)), at_least=20)


def hard_shapes() -> None:
    """mincut's tau against one verification by ortools"""
    header("election", "ortools verifies, ms", "mincut's tau, ms", "passes")
    shares = []
    cases = {f"{SPARSE}, n = 100,000": sampled(SPARSE, 100_000)} | large_committees()
    for name, case in cases.items():
        peer, ours = _time(_verify, case, "ortools")[0], _time(_tau, case)[0]
        shares.append(ours / peer)
        row(name, ms(peer), ms(ours), _passes(ours, case))
    print()
    target("largest share of ortools' time", max(shares), at_most=1)


def scaling() -> None:
    """tau from n = 100,000 to 1,000,000"""
    header("election", "n", "mincut, ms", "passes", "peak, MB", "ballots, MB")
    growth, memory = [], []
    for model in (SPARSE, EUCLIDEAN):
        times = []
        for n in (100_000, 1_000_000):
            election, committee = case = sampled.__wrapped__(model, n)
            times.append(_time(_tau, case)[0])
            # Numba allocates through Python's allocator, so its arrays are traced too.
            tracemalloc.start()
            _tau(election, committee, "mincut")
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            ballots = election.indptr.nbytes + election.indices.nbytes
            sizes = (f"{size / 1e6:.1f}" for size in (peak, ballots))
            row(model, f"{n:,}", ms(times[-1]), _passes(times[-1], case), *sizes)
        growth.append(times[1] / times[0])
        memory.append(peak / ballots)
    print()
    target("largest growth in time", max(growth), at_most=12)
    target("largest peak at 1,000,000 over the ballots", max(memory), at_most=2)


def polkadot() -> None:
    """n = 48,000, m = 900, k = 300, up to 16 approvals each"""
    header("weights", "ortools verifies, ms", "mincut verifies, ms", "mincut's tau, ms", "passes")
    floor = floor_time(polkadot_shaped(stakes=False)[0])
    for name, stakes in (("1", False), ("stakes up to 1.5e17", True)):
        case = polkadot_shaped(stakes)
        times = _time(_verify, case, "ortools")[0], _time(_verify, case)[0], _time(_tau, case)[0]
        row(name, *map(ms, times), f"{times[-1] / floor:.1f}")
