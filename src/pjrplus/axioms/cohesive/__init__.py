"""PJR, EJR, FJR and the core, by a search over the sets T that a group may propose."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from pjrplus.axioms.claimants import Claimants
from pjrplus.axioms.cohesive.subsets import FINISHED, FOUND, Stack, advance
from pjrplus.axioms.counting import EJR_PLUS
from pjrplus.axioms.fractional import CORE_PLUS, FJR_PLUS
from pjrplus.axioms.instance import Instance, OutOfTime, Solver
from pjrplus.axioms.pjr_plus.tuned import mincut
from pjrplus.axioms.results import Proposal
from pjrplus.exact import Array
from pjrplus.kernels.sparse import clone_groups, transpose

# Efforts, in voters visited: a first try at each task, and the stretch between looks at the clock.
FIRST_TRY, STRETCH = 5_000, 1_000_000
# Stretches after which the search is slow enough to pay for a linear programme's bound.
PATIENCE = 20
# Heavier elections are searched on weights rounded up to this many bits.
WEIGHT_BITS = 40


class Task(NamedTuple):
    size: int  # of T
    needs: Array  # how many of T each voter must approve; 0 leaves one out
    missed: int = 0  # winners that no one in the group may approve


Tasks = Callable[[Array, int], Iterator[Task]]  # from the voters' numbers of winners, and k


def pjr_tasks(seats: Array, k: int) -> Iterator[Task]:
    return (task._replace(missed=k - task.size + 1) for task in ejr_tasks(seats, k))


def ejr_tasks(seats: Array, k: int) -> Iterator[Task]:
    return (Task(size, size * (seats < size)) for size in range(1, k + 1))


def fjr_tasks(seats: Array, k: int) -> Iterator[Task]:
    """A level that lets no further voter in is never better than the one below it."""
    levels = sorted(set((seats + 1).tolist()))
    for size in range(1, k + 1):
        yield from (Task(size, level * (seats < level)) for level in levels if level <= size)


def core_tasks(seats: Array, k: int) -> Iterator[Task]:
    return (Task(size, (seats + 1) * (seats < size)) for size in range(1, k + 1))


@dataclass(frozen=True)
class Cohesive:
    tasks: Tasks
    relaxation: Solver  # the axiom with a plus, whose ratio is never lower
    relax_at_once: bool

    def strongest(self, instance: Instance) -> Proposal | None:
        return _Search(self, instance, None).run()

    def reaching(self, instance: Instance, ratio: Fraction) -> Proposal | None:
        return _Search(self, instance, ratio).run()


PJR = Cohesive(pjr_tasks, mincut, relax_at_once=True)
EJR = Cohesive(ejr_tasks, EJR_PLUS, relax_at_once=True)
FJR = Cohesive(fjr_tasks, FJR_PLUS, relax_at_once=False)
CORE = Cohesive(core_tasks, CORE_PLUS, relax_at_once=False)


class _Search:
    def __init__(self, axiom: Cohesive, instance: Instance, wanted: Fraction | None) -> None:
        self.axiom, self.instance, self.wanted = axiom, instance, wanted
        self.best: Proposal | None = None
        self.lower, self.upper = Fraction(0), Fraction(instance.n)
        self.effort, self.stretches = STRETCH, 0

    def run(self) -> Proposal | None:
        if self.axiom.relax_at_once:
            self._relax()
        if self._decided():
            return None
        self._set_up()
        # A short try at every task first, since a good find shortens all the proofs.
        tried = [self._search(task, FIRST_TRY) for task in self._tasks()]
        for task, finished in zip(self._tasks(), tried, strict=True):
            if not finished:
                self._search(task, None)
        return self.best

    def _tasks(self) -> Iterator[Task]:
        return self.axiom.tasks(self.claimants.seats, self.instance.k)

    def _decided(self) -> bool:
        if self.wanted is None:
            return self.lower >= self.upper
        return self.best is not None or self.upper < self.wanted

    def _relax(self) -> None:
        solver, instance = self.axiom.relaxation, self.instance
        try:
            if self.wanted is None:
                group = solver.strongest(instance)
                self.upper = Fraction(group.size) / group.level if group else Fraction(0)
            elif solver.reaching(instance, self.wanted) is None:
                self.upper = Fraction(0)
        except OutOfTime as late:
            raise OutOfTime(self.lower, late.upper) from None

    def _search(self, task: Task, limit: int | None) -> bool:
        """Return whether the task is done with."""
        ballots, admitted = self.ballots, task.needs > 0
        if self._decided() or ballots[2] @ admitted < self._goal(task.size):
            return True
        m, needs = self.instance.election.m, task.needs + task.missed * admitted
        stack = Stack.start(needs, task.size + task.missed, len(self.first_clone))
        while not self._decided():
            allowed = min(self.effort, limit or STRETCH)
            goal = self._goal(task.size)
            status, left = advance(
                ballots, tuple(stack), self.first_clone, m, task.missed, goal, allowed
            )
            self._spend(allowed - left + (status == FOUND) * (len(needs) + FIRST_TRY))
            if status == FINISHED:
                break
            if status == FOUND:
                self._consider(stack.picks(), needs, ballots)
            if limit and (limit := limit - allowed + left) <= 0:
                return False
        return True

    def _set_up(self) -> None:
        """For PJR each winner is an item too, held by those who do not approve it."""
        self.claimants, m = Claimants(self.instance), self.instance.election.m
        misses = next(self._tasks(), Task(0, np.zeros(0))).missed > 0
        items = {
            winner: m + seat for seat, winner in enumerate(self.instance.winners.tolist() * misses)
        }
        rows = [
            [*ballot, *sorted(items[winner] for winner in items.keys() - ballot)]
            for ballot in self.claimants.ballots
        ]
        indptr, indices = np.cumsum([0, *map(len, rows)]), np.fromiter(chain(*rows), np.uint32)
        weights = np.array([-(-weight >> self._shift) for weight in self.claimants.weights], float)
        self.ballots = indptr.astype(np.uint32), indices, weights
        self.first_clone = np.arange(m + len(items))
        start, holders = transpose(*self.ballots[:2], len(self.first_clone))
        for group in clone_groups(start, holders, [0] * m + [1] * len(items)):
            self.first_clone[group] = group[0]

    @property
    def _shift(self) -> int:
        return max(0, self.instance.n.bit_length() - WEIGHT_BITS)

    def _goal(self, size: int) -> float:
        """The least weight that would be news, less more than the roundings of any float sum."""
        j, h = (self.wanted or self.lower).as_integer_ratio()
        weight = (j * size - bool(self.wanted)) // h + 1
        margin = (len(self.claimants.weights) + 2 * self.instance.k + 16) * 2.0**-52
        return -(-weight >> self._shift) * (1 - margin)

    def _consider(self, picks: list[int], needs: Array, ballots: tuple[Array, ...]) -> None:
        held = np.add.reduceat(np.isin(ballots[1], picks), ballots[0][:-1].astype(int), dtype=int)
        members = ((needs > 0) & (held >= needs)).nonzero()[0].tolist()
        columns = [pick for pick in picks if pick < self.instance.election.m]
        ratio = Fraction(sum(self.claimants.weights[member] for member in members), len(columns))
        if ratio >= self.wanted if self.wanted else ratio > self.lower:
            rows = (row for member in members for row in self.claimants.rows[member])
            self.lower = ratio
            self.best = self.instance.proposal(dict.fromkeys(columns, 1), dict.fromkeys(rows, 1))

    def _spend(self, effort: int) -> None:
        self.effort -= effort
        if self.effort > 0:
            return
        self.effort, self.stretches = STRETCH, self.stretches + 1
        if self.instance.seconds_left() <= 0:
            raise OutOfTime(self.lower, self.upper)
        if self.stretches == PATIENCE and not self.axiom.relax_at_once:
            self._relax()
