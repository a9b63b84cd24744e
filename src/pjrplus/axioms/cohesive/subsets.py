"""Branch and bound for a set of `size` items that serves voters of some weight.

A voter is served by a set that holds as many of their items as they *need*. The first `leading`
picks are among the items from `split` on, and the others among those before it. The search keeps
its own stack, so that the caller can check each find exactly, raise the goal and watch the clock.
"""

from typing import Any, NamedTuple

import numpy as np

from pjrplus.exact import Array
from pjrplus.kernels.jit import inlined_step, kernel_with, step
from pjrplus.kernels.sparse import holds

FOUND, PAUSED, FINISHED = 0, 1, 2
UNOPENED = ALLOWED = -1


class Stack(NamedTuple):
    """Each array but the last two has a row for each depth."""

    voters: Array  # those who can still be served, and are not yet
    needs: Array
    served: Array  # the weight of those who are
    items: Array  # the branches, by falling gain
    gains: Array
    counts: Array  # of the voters, of the items, and of the branches that were taken
    barred_at: Array  # for each item, the depth that has picked it or ruled it out
    depth: Array

    @classmethod
    def start(cls, needs: Array, size: int, width: int) -> "Stack":
        (voters,) = needs.nonzero()
        lists = np.empty((2, size + 1, len(voters)), np.int32)
        lists[0, 0], lists[1, 0] = voters, needs[voters]
        counts = np.full((size + 1, 3), UNOPENED)
        counts[0, 0] = len(voters)
        branches = np.empty((size, width), np.int64), np.empty((size, width))
        barred_at, depth = np.full(width, ALLOWED), np.zeros(1, np.int64)
        return cls(lists[0], lists[1], np.zeros(size + 1), *branches, counts, barred_at, depth)

    def picks(self) -> list[int]:
        return self.items[np.arange(len(self.items)), self.counts[:-1, 2] - 1].tolist()


def _passes(ballots: tuple[Array, ...], *rest: Any) -> float:
    """A visit reads a ballot twice, and even the least effort may visit every voter."""
    _, indices, weights = ballots
    return max(rest[-1], len(weights)) * max(4, len(indices) / len(weights) / 2)


@kernel_with(_passes)
def advance(
    ballots: tuple[Array, Array, Array],
    stack: tuple[Array, ...],
    first_clone: Array,
    split: int,
    leading: int,
    goal: float,
    effort: int,
) -> tuple[int, int]:
    """Go on to the next set whose float weight reaches the goal. Return why it stopped, and the
    effort that is left, counted in voters and items visited."""
    _, _, served, items, gains, counts, barred_at, position = stack
    size, depth, status = len(items), position[0], PAUSED
    scratch = np.empty((2, len(barred_at)))
    while effort > 0 and status == PAUSED:
        picks_in_phase = (leading if depth < leading else size) - depth
        if counts[depth, 2] == UNOPENED:
            _open(ballots, stack, depth, split, depth < leading, picks_in_phase, goal, scratch)
        at, bound = counts[depth, 2], served[depth]
        for later in range(at, min(at + picks_in_phase, counts[depth, 1])):
            bound += gains[depth, later]
        effort -= counts[depth, 0] + len(barred_at) // 4 + 1
        if at + picks_in_phase > counts[depth, 1] or bound < goal:
            for item in range(len(barred_at)):
                barred_at[item] = ALLOWED if barred_at[item] == depth else barred_at[item]
            depth -= 1
            status = FINISHED if depth < 0 else PAUSED
            continue
        counts[depth, 2], barred_at[items[depth, at]] = at + 1, depth
        is_new = True
        for earlier in range(at):
            is_new &= first_clone[items[depth, earlier]] != first_clone[items[depth, at]]
        if is_new and _pick(ballots, stack, depth, items[depth, at]) >= goal:
            if depth + 1 == size:
                status = FOUND
            else:
                depth += 1
                counts[depth, 2] = UNOPENED
    position[0] = depth
    return status, effort


@step
def _open(
    ballots: tuple[Array, Array, Array],
    stack: tuple[Array, ...],
    depth: int,
    split: int,
    is_leading: bool,
    picks_in_phase: int,
    goal: float,
    scratch: Array,
) -> None:
    """List the branches. A voter who needs r more items gives each of them 1/r of their weight,
    so the gains of the items that are still to pick bound what they serve."""
    indptr, indices, weights = ballots
    voters, needs, served, items, gains, counts, barred_at, _ = stack
    picks, kept, loose_weight = len(items) - depth, 0, 0.0
    # Row 1 is for the tight voters, who need every pick that is left.
    scratch[:] = 0
    for at in range(counts[depth, 0]):
        voter, need, available = voters[depth, at], needs[depth, at], 0
        for entry in range(indptr[voter], indptr[voter + 1]):
            available += barred_at[indices[entry]] == ALLOWED
        if available < need:
            continue
        voters[depth, kept], needs[depth, kept], kept = voter, need, kept + 1
        tight = int(need == picks)
        gift = weights[voter] / (picks_in_phase if tight else need)
        loose_weight += weights[voter] * (1 - tight)
        for entry in range(indptr[voter], indptr[voter + 1]):
            scratch[tight, indices[entry]] += gift
    found = 0
    for item in range(len(barred_at)):
        if barred_at[item] != ALLOWED:
            continue
        if served[depth] + loose_weight + scratch[1, item] * picks_in_phase < goal:
            barred_at[item] = depth
        elif (item >= split) == is_leading:
            gains[depth, found], items[depth, found] = scratch[0, item] + scratch[1, item], item
            found += 1
    _sort(gains, items, depth, found)
    counts[depth, 0], counts[depth, 1], counts[depth, 2] = kept, found, 0


@inlined_step
def _sort(gains: Array, items: Array, depth: int, count: int) -> None:
    """Shellsort by falling gain: plain insertion for few items, and not quadratic for many."""
    gap = count // 24 + 2
    while gap > 1:
        gap = gap // 3 + 1
        for last in range(gap, count):
            gain, item, at = gains[depth, last], items[depth, last], last
            while at >= gap and gains[depth, at - gap] < gain:
                gains[depth, at], items[depth, at] = gains[depth, at - gap], items[depth, at - gap]
                at -= gap
            gains[depth, at], items[depth, at] = gain, item


@step
def _pick(
    ballots: tuple[Array, Array, Array], stack: tuple[Array, ...], depth: int, item: int
) -> float:
    """Fill the next depth. Return the weight of those who are served, or still can be."""
    indptr, indices, weights = ballots
    voters, needs, served, items, _, counts, _, _ = stack
    picks, kept, done, waiting = len(items) - depth - 1, 0, served[depth], 0.0
    for at in range(counts[depth, 0]):
        voter = voters[depth, at]
        first = np.int64(indptr[voter])
        need = needs[depth, at] - holds(indices, first, indptr[voter + 1] - first, item)
        stays = (need > 0) & (need <= picks)
        voters[depth + 1, kept], needs[depth + 1, kept] = voter, need
        kept += stays
        done, waiting = done + weights[voter] * (need == 0), waiting + weights[voter] * stays
    counts[depth + 1, 0], served[depth + 1] = kept, done
    return done + waiting
