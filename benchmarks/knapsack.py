"""The search on CP-SAT: on Pabulib, beside HiGHS, and in seats beside the depth-first search."""

import math
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.optimize import LinearConstraint, milp

from benchmarks.elections import MODELS
from benchmarks.measure import header, ms, row, target
from pjrplus import Election, InputError, measure, optimum, satisfies
from pjrplus.axioms import BASIC_AXIOMS
from pjrplus.axioms.clock import OutOfTime, working_time
from pjrplus.formats import read_file
from pjrplus.models import sample_election
from pjrplus.rules.electing import Outcome
from pjrplus.rules.search import knapsack
from pjrplus.rules.search import lowest as lowest_module
from pjrplus.rules.search.programme import Solution, Terms, negated
from pjrplus.rules.search.richest import richest

PABULIB = Path("pabulib_files/pb_files")
# On these, the committee with the most welfare often fails PJR+.
CAMPS = {
    "euclidean": {"radius": 0.2, "dimensions": 1, "space": "cube"},
    "disjoint-resampling": {"p": 0.25, "phi": 0.1, "groups": 4},
}


@cache
def _budgets() -> list[Election]:
    """Those that record an outcome."""
    found = []
    for path in sorted(PABULIB.glob("*.pb")):
        try:
            found.append(read_file(path, costs=True))
        except InputError:
            continue
    if not found:
        print("- not measured; first: git clone https://github.com/pabulib/pabulib_files")
    return [election for election in found if election.recorded]


def _failing(axiom: str) -> list[Election]:
    return [own for own in _budgets() if not satisfies(own, own.recorded, axiom)]


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    answer = function(*arguments)
    return time.perf_counter() - began, answer


def welfare() -> None:
    """each welfare rule, on the budgets of Pabulib that fail its axiom"""
    if not _budgets():
        return
    header("axiom", "budgets", "proved", "median, ms", "longest, s")
    for axiom in ("jr", "ejr+", "pjr+"):
        times, found = zip(
            *(_timed(richest, own, None, axiom) for own in _failing(axiom)), strict=True
        )
        proved = sum(outcome.proved for outcome in found)
        row(axiom, len(found), proved, ms(median(times)), f"{max(times):.1f}")
    print()
    target("proved for PJR+", proved, at_least=270)
    target("median seconds", median(times), at_most=0.5)


def lowest() -> None:
    """`optimum` for 5 s, on each budget for PJR+, and on every tenth for the others"""
    if not _budgets():
        return
    header("axiom", "budgets", "proved", "median, ms")
    for axiom in sorted(BASIC_AXIOMS, key=lambda axiom: axiom == "pjr+"):
        some = _budgets()[:: 1 if axiom == "pjr+" else 10]
        times, found = zip(*(_timed(optimum, own, None, axiom, 5) for own in some), strict=True)
        proved = sum(best.proved for best in found)
        row(axiom, len(some), proved, ms(median(times)))
    print()
    target("share proved for PJR+", proved / len(some), at_least=0.9)


class OnHighs:
    """`Programme` on SciPy's `milp`, as far as `welfare-pjr+` needs it."""

    def __init__(self, variables: int, slipped: list[list[int]]) -> None:
        self.variables, self.size = variables, 0
        self.rows: list[tuple[Terms, int]] = []
        # Solutions that broke a row within the tolerance. One search's programmes share them.
        self.slipped = slipped

    def any_of(self, literals: Iterable[int]) -> None:
        signs = {max(own, negated(own)): 1 if own >= 0 else -1 for own in literals}
        self.at_least(signs, 1 - list(signs.values()).count(-1))

    def at_least(self, terms: Terms, least: int) -> None:
        self.rows.append((terms, least))

    def at_most(self, terms: Terms, most: int) -> None:
        self.at_least({variable: -value for variable, value in terms.items()}, -most)

    def solve(self, objective: Terms, gap: float, effort: float, seconds: float) -> Solution:
        began = time.perf_counter()
        for ones in filter(self._breaks_a_row, self.slipped):
            self._bar(ones)
        ones, is_final = self._in_floats(objective, gap, effort)
        while ones is not None and self._breaks_a_row(ones):
            self.slipped.append(ones)
            self._bar(ones)
            ones, is_final = self._in_floats(objective, gap, effort)
        return Solution(ones, is_final, time.perf_counter() - began)

    def _breaks_a_row(self, ones: list[int]) -> bool:
        return any(sum(terms.get(at, 0) for at in ones) < least for terms, least in self.rows)

    def _bar(self, ones: list[int]) -> None:
        self.any_of(negated(at) if at in ones else at for at in range(self.variables))

    def _in_floats(
        self, objective: Terms, gap: float, effort: float
    ) -> tuple[list[int] | None, bool]:
        columns = range(self.variables)
        rows = np.array(
            [[*(terms.get(at, 0) for at in columns), least] for terms, least in self.rows], float
        )
        # Its tolerances are absolute, so each row is scaled.
        rows /= np.maximum(1, abs(rows).max(axis=1, keepdims=True) / 1e6)
        gains = np.array([objective.get(at, 0) for at in columns], float)
        limits = LinearConstraint(rows[:, :-1], rows[:, -1], math.inf)
        options = {"mip_rel_gap": gap, "time_limit": effort}
        result = milp(-gains, integrality=1, bounds=(0, 1), constraints=limits, options=options)
        ones = None if result.x is None else np.flatnonzero(result.x > 0.5).tolist()
        return ones, result.status in (0, 2)


def _richest_on_highs(election: Election, k: int | None, axiom: str) -> Outcome:
    with patch.object(knapsack, "Programme", partial(OnHighs, slipped=[])):
        return richest(election, k, axiom)


def solvers() -> None:
    """`welfare-pjr+` on every fifth budget that fails, with each solver"""
    if not (some := _failing("pjr+")[::5]):
        return
    header("solver", "proved", "median, ms", "total, s", "less welfare than the other")
    runs = {
        name: [_timed(rule, own, None, "pjr+") for own in some]
        for name, rule in (("CP-SAT", richest), ("HiGHS", _richest_on_highs))
    }
    values = np.array(
        [
            [
                measure(own, found.committee, "welfare")
                for own, (_, found) in zip(some, run, strict=True)
            ]
            for run in runs.values()
        ]
    )
    for (name, run), own in zip(runs.items(), values, strict=True):
        times, proved = [seconds for seconds, _ in run], sum(found.proved for _, found in run)
        less = (own < values.max(axis=0)).sum()
        row(name, f"{proved} of {len(run)}", ms(median(times)), f"{sum(times):.1f}", less)


def in_seats() -> None:
    """`optimum` for 3 s with m = 40 and k = 10, on each search; a star marks a proof"""
    header("election", "n", "depth first: τ", "s", "CP-SAT: τ", "s")
    for n, model in product((150, 1_000), MODELS):
        election, cells = sample_election(*MODELS[model], n, 40, 0), []
        for search in (lowest_module.DepthFirst, knapsack.Knapsack):
            with patch.object(lowest_module, "_search_for", search):
                seconds, best = _timed(optimum, election, 10, "pjr+", 3)
            cells += [f"{float(best.value):.3f}{'*' if best.proved else ''}", f"{seconds:.2f}"]
        row(model, f"{n:,}", *cells)
    print()
    header("the most welfare that passes", "n, m, k", "depth first, s", "CP-SAT, s")
    for (n, m, k), model in product([(150, 40, 10), (300, 100, 20)], CAMPS):
        election, cells = sample_election(model, CAMPS[model], n, m, 1), []
        for kind in (lowest_module.DepthFirst, knapsack.Knapsack):
            search, began = kind(election, k, "pjr+"), time.perf_counter()
            search.deadline = working_time() + 3
            try:
                search.start()
                search.richest_below(Fraction(n, k))
                cells.append(f"{time.perf_counter() - began:.2f}")
            except OutOfTime:
                cells.append("over 3")
        row(model, f"{n}, {m}, {k}", *cells)
