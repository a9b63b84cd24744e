"""PJR, EJR, FJR and the core, by a search over the sets T that a group may propose."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from pjrplus.axioms.blocks import count_marked, row_lengths
from pjrplus.axioms.claimants import Claimants
from pjrplus.axioms.clock import OutOfTime, pass_seconds
from pjrplus.axioms.cohesive.items import first_clones, item_rows
from pjrplus.axioms.cohesive.subsets import FINISHED, FOUND, Stack, advance
from pjrplus.axioms.counting import EJR_PLUS
from pjrplus.axioms.fractional import CORE_PLUS, FJR_PLUS
from pjrplus.axioms.instance import Instance, Solver
from pjrplus.axioms.pjr_plus.tuned import mincut
from pjrplus.axioms.results import Proposal
from pjrplus.exact import Array

# Efforts, in voters visited: a first try at each task, and the first and the longest stretch
# between looks at the clock. Stretches double, so that a short search is never worth compiling.
FIRST_TRY, FIRST_STRETCH, STRETCH = 5_000, 500, 1_000_000
# Long ballots, or a kernel that is not compiled, cut a stretch to about this long.
STRETCH_SECONDS = 0.1
# Longest stretches after which the search is slow enough to pay for a linear programme's bound.
PATIENCE = 20
# Passes that sorting spends on each item, at most.
SORT_PASSES = 30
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
        self.clock, self.shift = instance.clock, max(0, instance.n.bit_length() - WEIGHT_BITS)
        self.found: tuple[list[int], Array] | None = None  # the best T, and its claimants
        self.lower = Fraction(0)
        self.upper: Fraction | None = None
        self.ruled_out = False  # whether the relaxation has no group of the wanted ratio
        self.stretch, self.spent = FIRST_STRETCH, 0

    def run(self) -> Proposal | None:
        if self.axiom.relax_at_once:
            self._relax_quickly()
        if self._decided():
            return None
        try:
            self._set_up()
            # A short try at every task first, since a good find shortens all the proofs.
            tried = [self._search(task, FIRST_TRY) for task in self._tasks()]
            for task, finished in zip(self._tasks(), tried, strict=False):
                if not finished:
                    self._search(task, None)
        except OutOfTime as late:
            # Only a linear programme's own stop brings a bound.
            raise OutOfTime(self._best(), late.upper or self.upper) from None
        return self._best()

    def _best(self) -> Proposal | None:
        if self.found is None:
            return None
        columns, members = self.found
        wholly = np.ones(len(members), object)
        return self.claimants.proposal(dict.fromkeys(columns, 1), members, wholly)

    def _tasks(self) -> Iterator[Task]:
        tasks = self.axiom.tasks(self.claimants.seats, self.instance.k)
        return takewhile(lambda _: not self._decided(), self.clock.watched(tasks, every=1))

    def _decided(self) -> bool:
        if self.wanted is None:
            return self.upper is not None and self.lower >= self.upper
        return self.found is not None or self.ruled_out

    def _relax_quickly(self) -> None:
        """Cuts cannot be stopped, so where PJR+ might overrun, EJR+ gives a looser bound."""
        entries = len(self.instance.election.indices)
        if self.clock.allows(entries * (10 + self.instance.k)):
            self._relax(self.axiom.relaxation)
        elif self.clock.allows(entries):
            self._relax(EJR_PLUS)

    def _relax(self, solver: Solver) -> None:
        if self.wanted is None:
            group = solver.strongest(self.instance)
            self.upper = Fraction(group.size) / group.level if group else Fraction(0)
        else:
            self.ruled_out = solver.reaching(self.instance, self.wanted) is None

    def _search(self, task: Task, limit: int | None) -> bool:
        """Return whether the task is done with."""
        ballots, admitted = self.ballots, task.needs > 0
        if ballots[2] @ admitted < self._goal(task.size):
            return True
        m, needs = self.instance.election.m, task.needs + task.missed * admitted
        stack = Stack.start(needs, task.size + task.missed, len(self.first_clone))
        # A single step, which cannot be stopped, may read all these ballots and sort all items.
        longest_step = int(self.lengths @ admitted) + SORT_PASSES * len(self.first_clone)
        while not self._decided():
            if not self.clock.allows(longest_step):
                raise OutOfTime
            allowed = min(self.stretch, self.longest_stretch, limit or STRETCH)
            goal = self._goal(task.size)
            status, left = advance(
                ballots, tuple(stack), self.first_clone, m, task.missed, goal, allowed
            )
            if status == FOUND:
                self._consider(stack.picks(), needs)
            if not self._decided():
                self._spend(int(allowed - left), status)
            if status == FINISHED:
                break
            if limit and (limit := limit - allowed + int(left)) <= 0:
                return False
        return True

    def _set_up(self) -> None:
        self.claimants = claimants = Claimants(self.instance)
        with_misses = self.axiom.tasks is pjr_tasks
        self.first_clone = first_clones(claimants, with_misses)
        self.clock.look()
        indptr, indices = item_rows(claimants, with_misses)
        self.ballots = indptr, indices, (-(-claimants.weights >> self.shift)).astype(float)
        self.lengths = row_lengths(indptr)
        visit_seconds = (self.lengths.max(initial=0) + SORT_PASSES) * pass_seconds()
        self.longest_stretch = min(STRETCH, int(STRETCH_SECONDS / visit_seconds) + 1)

    def _goal(self, size: int) -> float:
        """The least weight that would be news, less more than the roundings of any float sum."""
        j, h = (self.wanted or self.lower).as_integer_ratio()
        weight = (j * size - bool(self.wanted)) // h + 1
        margin = (len(self.claimants.weights) + 2 * self.instance.k + 16) * 2.0**-52
        return -(-weight >> self.shift) * (1 - margin)

    def _consider(self, picks: list[int], needs: Array) -> None:
        picked = np.zeros(len(self.first_clone), bool)
        picked[picks] = True
        (members,) = ((needs > 0) & (count_marked(*self.ballots[:2], picked) >= needs)).nonzero()
        columns = [pick for pick in picks if pick < self.instance.election.m]
        ratio = Fraction(int(self.claimants.weights[members].sum()), len(columns))
        if ratio >= self.wanted if self.wanted else ratio > self.lower:
            self.lower, self.found = ratio, (columns, members)

    def _spend(self, effort: int, status: int) -> None:
        self.clock.look()
        self.stretch = min(STRETCH, self.stretch + effort)
        before = self.spent
        self.spent += effort + (len(self.lengths) + FIRST_TRY if status == FOUND else 0)
        if before < PATIENCE * STRETCH <= self.spent and not self.axiom.relax_at_once:
            self._relax(self.axiom.relaxation)
