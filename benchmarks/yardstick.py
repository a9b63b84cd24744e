"""The lowest tau: proved by `optimum`, and sought by `tau-search`."""

import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

import numpy as np
import yaml
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from benchmarks.elections import MODELS, sampled
from benchmarks.measure import header, median_time, ms, row, target
from pjrplus import Election, elect, optimum, threshold
from pjrplus.models import sample_election
from pjrplus.rules.search.base import STARTS
from pjrplus.rules.search.lowest import within_budget
from pjrplus.study.design.config import load_config
from pjrplus.study.design.grid import study_work


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    answer = function(*arguments)
    return time.perf_counter() - began, answer


def search_time() -> None:
    """tau-search at n = 150, m = 40, k = 10"""
    header("election", "ms")
    times = []
    for model in MODELS:
        search = partial(elect, k=10, rule="tau-search")
        times.append(median_time(search, sampled(model, 150, 40, 10)[0])[0])
        row(model, ms(times[-1]))
    print()
    target("most seconds", max(times), at_most=0.3)


def default_study() -> None:
    """tau-optimal on every election and k of the default study"""
    optimum(sampled(next(iter(MODELS)), 30, 12, 4)[0], 4)
    results = []
    for item in study_work(load_config(yaml.safe_load(Path("config/config.yaml").read_text()))):
        cell = item.cell
        for sample in range(item.samples):
            election = sample_election(
                cell.model, cell.parameters, cell.n, cell.m, cell.seed(sample)
            )
            results += [_timed(within_budget, election, k) for k in item.seats]
    print(f"- {len(results):,} committees; the slowest took {ms(max(s for s, _ in results))} ms")
    target("share proved", mean(best.proved for _, best in results), at_least=1)
    target("mean seconds", mean(seconds for seconds, _ in results), at_most=0.1)


def larger() -> None:
    """optimum under a limit of 15 s, on two elections of each model and size"""
    optimum(sampled(next(iter(MODELS)), 30, 12, 4)[0], 4)
    header("election", "n, m, k", "seconds", "proved", "tau-search is above it by")
    proved = 0
    for (n, m, k), model in product([(150, 40, 10), (100, 50, 10)], MODELS):
        elections = [sample_election(*MODELS[model], n, m, seed) for seed in range(2)]
        times, bests = zip(*(_timed(optimum, e, k, "pjr+", 15) for e in elections), strict=True)
        searched = (threshold(e, elect(e, k, "tau-search")).value for e in elections)
        gaps = (
            f"{float(tau / best.value - 1):.0%}" for tau, best in zip(searched, bests, strict=True)
        )
        proved += (own := sum(best.proved for best in bests))
        row(model, f"{n}, {m}, {k}", ", ".join(f"{s:.2f}" for s in times), own, ", ".join(gaps))
    print()
    target("proved of 20", proved, at_least=18)


def lowest_jr_by_programme(election: Election, k: int) -> Fraction:
    """Minimise the most uncovered supporters of any candidate, which for a winner is 0.

    Equal ballots are merged, only the committee and the objective are integers, and the objective
    starts below the best of the rules that `optimum` starts from.
    """
    ballots, weights = np.unique(election.to_matrix().toarray(), axis=0, return_counts=True)
    (n, m), seat = ballots.shape, Fraction(election.n, k)
    start = min(threshold(election, elect(election, k, rule), "jr").value for rule in STARTS) * seat
    rows = sparse.block_array(
        [
            [ballots * 1.0, sparse.eye_array(n), None],
            [None, ballots.T * weights, -np.ones((m, 1))],
            [np.ones((1, m)), None, None],
        ]
    )
    limits = LinearConstraint(rows, [1] * n + [-np.inf] * m + [k], [np.inf] * n + [0] * m + [k])
    is_whole, upper = [1] * m + [0] * n + [1], [1] * (m + n) + [int(start) - 1]
    result = (
        milp(
            [0] * (m + n) + [1],
            integrality=is_whole,
            bounds=(0, upper),
            constraints=limits,
            options={"mip_rel_gap": 0},
        )
        if start
        else None
    )
    return (round(result.fun) if result and result.success else start) / seat


def beside_highs() -> None:
    """the lowest tau for JR, beside an integer programme on HiGHS"""
    optimum(sampled(next(iter(MODELS)), 30, 12, 4)[0], 4, "jr")
    header("election", "n, m, k", "HiGHS, ms", "optimum, ms", "ratio")
    ratios = []
    for size, model in product([(100, 40, 8), (150, 40, 10)], MODELS):
        election, k = sampled(model, *size)[0], size[2]
        peer, expected = median_time(partial(lowest_jr_by_programme, k=k), election)
        ours, best = median_time(partial(optimum, k=k, axiom="jr"), election)
        if best.value != expected:
            raise AssertionError(f"{model}: optimum gives {best.value}, and HiGHS {expected}")
        ratios.append(peer / ours)
        row(model, str(size)[1:-1], ms(peer), ms(ours), f"{ratios[-1]:.2f}")
    print(f"\n- HiGHS over optimum, geometric mean: {geometric_mean(ratios):.2f}")
