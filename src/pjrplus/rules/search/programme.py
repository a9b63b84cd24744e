"""A 0/1 programme on CP-SAT, which computes in integers. Its rows take numbers of any size."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple

from ortools.sat.python import cp_model

from pjrplus.interrupts import interruptibly

# A row with a larger sum is rounded. CP-SAT's integers have 63 bits, and it reports in floats.
MOST_BITS = 50

Terms = Mapping[int, int]  # a coefficient for each variable's number


class Solution(NamedTuple):
    ones: list[int] | None  # the variables that are 1, if any solution was found
    is_final: bool  # it is the best for the objective as given, or none exists
    effort: float  # about seconds, but the same on any machine


def negated(variable: int) -> int:
    return -variable - 1


class Programme:
    """Variables are numbered from 0. Rounding a row only ever admits more solutions."""

    def __init__(self, variables: int) -> None:
        self.model, self.size = cp_model.CpModel(), 0
        self.variables: list[cp_model.IntVar] = []
        for _ in range(variables):
            self.new_variable()

    def new_variable(self) -> int:
        self.variables.append(self.model.new_bool_var(""))
        return len(self.variables) - 1

    def any_of(self, literals: Iterable[int]) -> None:
        self.model.add_bool_or(list(map(self._literal, literals)))

    def at_least(self, terms: Terms, least: int, only_if: Iterable[int] = ()) -> None:
        if least <= sum(value for value in terms.values() if value < 0):
            return
        terms, unit = _reduced(terms)
        most = sum(value for value in terms.values() if value > 0)
        row = self._sum(terms) >= min(-(-least // unit), most + 1)
        self.model.add(row).only_enforce_if(list(map(self._literal, only_if)))
        self.size += len(terms)

    def at_most(self, terms: Terms, most: int, only_if: Iterable[int] = ()) -> None:
        self.at_least({variable: -value for variable, value in terms.items()}, -most, only_if)

    def solve(self, objective: Terms, gap: float, effort: float, seconds: float) -> Solution:
        """Maximise to within the share `gap`. With no terms, any solution will do."""
        terms, unit = _reduced(objective)
        if terms:
            self.model.maximize(self._sum(terms))
        solver = cp_model.CpSolver()
        settings = solver.parameters
        # One thread gives one answer, and Python must see Ctrl-C.
        settings.num_workers, settings.catch_sigint_signal = 1, False
        settings.max_deterministic_time, settings.max_time_in_seconds = effort, seconds
        settings.relative_gap_limit, settings.absolute_gap_limit = gap, 0
        # On these small programmes, simplifying takes longer than it saves.
        settings.cp_model_presolve, settings.symmetry_level = False, 0
        settings.cp_model_probing_level, settings.linearization_level = 0, 2
        status = interruptibly(partial(solver.solve, self.model), solver.stop_search)
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the programme: {self.model.validate()}")
        response = solver.response_proto
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Solution(None, status == cp_model.INFEASIBLE, response.deterministic_time)
        is_exact = not gap and all(value % unit == 0 for value in objective.values())
        ones = [variable for variable, value in enumerate(response.solution) if value]
        return Solution(ones, is_exact and status == cp_model.OPTIMAL, response.deterministic_time)

    def _literal(self, number: int) -> cp_model.LiteralT:
        return self.variables[number] if number >= 0 else ~self.variables[negated(number)]

    def _sum(self, terms: Terms) -> cp_model.LinearExpr:
        variables = [self.variables[number] for number in terms]
        return cp_model.LinearExpr.weighted_sum(variables, list(terms.values()))


def _reduced(terms: Terms) -> tuple[Terms, int]:
    """In a larger unit, and rounded up if they must be."""
    unit = math.gcd(*terms.values()) or 1
    unit <<= max(0, (sum(map(abs, terms.values())) // unit).bit_length() - MOST_BITS)
    return {variable: -(-value // unit) for variable, value in terms.items() if value}, unit
