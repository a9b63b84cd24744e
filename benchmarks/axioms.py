"""The six further axioms."""

import ctypes
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.elections import MODELS, sampled
from benchmarks.measure import header, median_time, ms, row, target
from pjrplus import Election, TimeLimitError, find_violation, threshold
from pjrplus.axioms.clock import working_time
from pjrplus.study.stages.worker import Worker

# Each axiom's size, and the most seconds for its median.
TARGETS = {
    **dict.fromkeys(["pjr", "ejr"], ((150, 40, 10), 0.1)),
    **dict.fromkeys(["fjr", "core"], ((100, 25, 6), 1)),
    **dict.fromkeys(["fjr+", "core+"], ((150, 40, 10), 1)),
}
PEER_SIZES = {"pjr": (40, 16, 5), "ejr": (40, 16, 5), "fjr": (100, 25, 6), "core": (100, 25, 6)}
SIZES = [(100, 25, 6), (150, 40, 10), (1_000, 40, 10), (1_000, 100, 20), (10_000, 100, 20)]
PATIENCE, PEER_SECONDS = 5, 2
# n, m, k and the chance of an approval: many voters, many candidates and large k, sparse and dense.
LARGE = [
    (100_000, 100, 20, 0.5),
    (100_000, 600, 200, 0.02),
    (1_000_000, 100, 20, 0.05),
    (1_000, 10_000, 20, 0.5),
    (5_000, 10_000, 200, 0.002),
    (5_000, 600, 200, 0.5),
    (1_000, 600, 200, 0.05),
]


def _warm_up() -> None:
    for axiom in TARGETS:
        threshold(*sampled(next(iter(MODELS)), 20, 8, 3), axiom)


def thresholds() -> None:
    """tau on the five models"""
    _warm_up()
    for axiom, (size, limit) in TARGETS.items():
        cases = (sampled(model, *size) for model in MODELS)
        times = [median_time(partial(threshold, committee=w, axiom=axiom), e)[0] for e, w in cases]
        what = f"{axiom} at {size}: {', '.join(map(ms, times))} ms; median, s"
        target(what, median(times), at_most=limit)


def verification() -> None:
    """alpha = 1 beside abcvoting, at the faster of brute force and its size-limited Gurobi"""
    from abcvoting import properties
    from abcvoting.preferences import Profile

    _warm_up()
    header("axiom", "n, m, k", "compared", "abcvoting, ms", "pjrplus, ms", "median ratio", "lowest")
    leads = []
    for axiom, size in PEER_SIZES.items():
        check = getattr(properties, f"check_{axiom if axiom == 'core' else axiom.upper()}")
        times = []
        for election, committee in (sampled(model, *size) for model in MODELS):
            profile = Profile(election.m)
            profile.add_voters([list(map(int, election.ballot(i))) for i in range(election.n)])
            verify = partial(find_violation, committee=committee, axiom=axiom)
            ours, violation = median_time(verify, election)
            peer = partial(check, profile, list(map(int, committee)))
            peers = [
                _peer(partial(peer, algorithm=a), not violation) for a in ("brute-force", "gurobi")
            ]
            if ran := [seconds for seconds in peers if seconds is not None]:
                times.append((min(ran), ours))
        if not times:
            raise RuntimeError(f"abcvoting decided {axiom} on none of the elections")
        ratios = [peer / ours for peer, ours in times]
        medians = (ms(median(column)) for column in zip(*times, strict=True))
        row(axiom, size, len(times), *medians, f"{median(ratios):,.0f}", f"{min(ratios):,.0f}")
        leads.append(median(ratios))
    print()
    target("lowest median ratio", min(leads), at_least=10)


def _peer(call: partial, expected: bool) -> float | None:
    """The seconds, or None for a call that cannot run or does not finish. That is no result."""
    with suppress(TimeoutError, RuntimeError), Worker() as worker:
        seconds, holds = worker.call(2 * PEER_SECONDS, _best_of_two, call)
        if holds != expected:
            raise AssertionError("abcvoting gives another verdict")
        return seconds
    return None


def _best_of_two(call: partial) -> tuple[float, bool]:
    return min(_timed(call) for _ in range(2))


def _timed(call: partial) -> tuple[float, bool]:
    began = time.perf_counter()
    answer = call()
    return time.perf_counter() - began, answer


def reach() -> None:
    """tau on the five models: how many finish in 5 s, and the median in ms"""
    _warm_up()
    header("n, m, k", *TARGETS)
    for size in SIZES:
        cells = []
        for axiom in TARGETS:
            times = [_within_patience(*sampled(model, *size), axiom) for model in MODELS]
            middle = f", {ms(median(times))}" if median(times) < PATIENCE else ""
            cells.append(f"{sum(seconds < PATIENCE for seconds in times)}{middle}")
        row(", ".join(f"{value:,}" for value in size), *cells)


def _within_patience(election: Election, committee: tuple, axiom: str) -> float:
    with suppress(TimeLimitError):
        return _timed(partial(threshold, election, committee, axiom, time_limit=PATIENCE))[0]
    return PATIENCE


def limits() -> None:
    """a limit of 1 s: the longer of tau and a verdict, in s, and the most memory added, in MB"""
    _warm_up()
    header("n, m, k, p", *TARGETS)
    worst = []
    for n, m, k, p in LARGE:
        election = Election.from_matrix(np.random.default_rng(n).random((n, m), np.float32) < p)
        costs = [_under_a_limit(election, range(k), axiom) for axiom in TARGETS]
        row(f"{n:,}, {m:,}, {k}, {p}", *(f"{seconds:.2f}, {mb:.0f}" for seconds, mb in costs))
        worst += costs
    print()
    target("longest call, s", max(seconds for seconds, _ in worst), at_most=2)
    target("most memory added, MB", max(mb for _, mb in worst), at_most=400)


def _under_a_limit(election: Election, committee: range, axiom: str) -> tuple[float, float]:
    """The verdict is asked for between the bounds on tau, where it is hardest."""
    # On Linux: give back freed memory, which would hide the call's own, and reset the peak.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before, began = _peak_megabytes(), working_time()
    try:
        alpha = threshold(election, committee, axiom, time_limit=1).value
    except TimeLimitError as late:
        alpha = (late.lower + late.upper) / 2
    between = working_time()
    with suppress(TimeLimitError):
        find_violation(election, committee, axiom, alpha or 1, time_limit=1)
    return max(between - began, working_time() - between), _peak_megabytes() - before


def _peak_megabytes() -> float:
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
