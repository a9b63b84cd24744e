"""Depth first over committees, to the next one that meets every demand.

At depth d, d candidates are `chosen`, and the others are still `free` or ruled out. Each step takes
a candidate in; on the way back it is ruled out, with its clones. A depth *watches* only some
demands, which is far cheaper than all and prunes nearly as much. A whole committee is held against
all of them. The stack is the caller's, so that it can add demands and look at the clock in between.
"""

from typing import NamedTuple

import numpy as np

from pjrplus.exact import Array
from pjrplus.kernels.bits import NONE, bit, lowest, ones, packed
from pjrplus.kernels.jit import inlined_step, kernel_with, step

FOUND, PAUSED, FINISHED = 0, 1, 2
DEAD = -1
WATCHED = 128


class Stack(NamedTuple):
    """Each array but the last has a row for each depth."""

    chosen: Array
    free: Array
    watched: Array  # demands that `chosen` does not meet; those that closed a branch come first
    counts: Array  # of those
    picks: Array
    cursor: Array  # the depth, and how many demands the stack has seen

    @classmethod
    def start(cls, m: int, k: int) -> "Stack":
        free = packed(np.zeros(m, int), np.arange(m), 1, m).repeat(k + 1, axis=0)
        counters = (np.zeros(size, np.int64) for size in (k + 1, k, 2))
        return cls(np.zeros_like(free), free, np.zeros((k + 1, WATCHED), np.uint32), *counters)


@kernel_with(lambda *arguments: 10 * arguments[-1])
def descend(
    stack: tuple[Array, ...],
    demands: tuple[Array, ...],
    next_clone: Array,
    support: Array,
    goal: int,
    effort: int,
) -> tuple[int, int]:
    """Go on to a committee with at least `goal` in `support`, which must fall along the candidates.

    Return why it stopped, and the effort that is left, counted in demands visited.
    """
    chosen, free, _, _, picks, cursor = stack
    (depth, seen), k, status = cursor, len(picks), PAUSED
    words, scratch = chosen.shape[1], np.empty((2, chosen.shape[1]), np.uint64)
    for demand in range(seen, len(demands[0]) - 1):
        _watch(stack, demand, min(depth, k - 1), demand)
    # A committee that was found is never found again.
    source = DEAD if depth == k else depth
    while status == PAUSED and (effort > 0 or source != depth):
        pick, visited = DEAD, 0
        if source != DEAD and (
            goal == 0 or _most_support(chosen[depth], free[depth], k - depth, support) >= goal
        ):
            # A constant lets the compiler drop the loops over words.
            if words == 1:
                pick, visited = _choose(stack, demands, source, depth, 1, scratch)
            else:
                pick, visited = _choose(stack, demands, source, depth, words, scratch)
        unmet = _last_unmet(demands, chosen[k]) if pick != DEAD and depth == k else -1
        if unmet >= 0:
            _watch(stack, unmet, k - 1, effort)
            pick, visited = DEAD, len(demands[0]) - unmet
        effort -= visited + 1
        if pick == DEAD and depth == 0:
            status = FINISHED
        elif pick == DEAD:
            source = depth = depth - 1
            clone = picks[depth]
            while clone >= 0:
                free[depth, clone >> 6] &= ~bit(clone)
                clone = next_clone[clone]
        elif depth == k:
            status = FOUND
        else:
            picks[depth], source, depth = pick, depth, depth + 1
            for word in range(words):
                chosen[depth, word], free[depth, word] = chosen[source, word], free[source, word]
            chosen[depth, pick >> 6] |= bit(pick)
            free[depth, pick >> 6] &= ~bit(pick)
    cursor[0], cursor[1] = depth, len(demands[0]) - 1
    return status, effort


@step
def _watch(stack: tuple[Array, ...], demand: int, deepest: int, chance: int) -> None:
    """Put it first at each depth. Where that is full, one from the later half makes room."""
    _, _, watched, counts, _, _ = stack
    room = watched.shape[1]
    for depth in range(deepest + 1):
        place = counts[depth] if counts[depth] < room else room // 2 + chance * 40503 % (room // 2)
        watched[depth, place], watched[depth, 0] = watched[depth, 0], demand
        counts[depth] = min(room, counts[depth] + 1)


@step
def _last_unmet(demands: tuple[Array, ...], committee: Array) -> int:
    start, members, need = demands
    for demand in range(len(start) - 2, -1, -1):
        is_met = False
        for option in range(start[demand], start[demand + 1]):
            held = 0
            for word in range(len(committee)):
                held += ones(members[option, word] & committee[word])
            is_met |= held >= need[option]
        if not is_met:
            return demand
    return -1


@step
def _most_support(chosen: Array, free: Array, seats: int, support: Array) -> int:
    """That of those chosen and the first free ones, or -1 if too few are free."""
    total = 0
    for word in range(len(chosen)):
        taken, rest = chosen[word], free[word]
        while rest and seats:
            taken, rest, seats = taken | bit(lowest(rest)), rest & ~bit(lowest(rest)), seats - 1
        while taken:
            total, taken = total + support[64 * word + lowest(taken)], taken & ~bit(lowest(taken))
    return -1 if seats else total


@inlined_step
def _choose(
    stack: tuple[Array, ...],
    demands: tuple[Array, ...],
    source: int,
    depth: int,
    words: int,
    scratch: Array,
) -> tuple[int, int]:
    """Keep the demands of `source` that are still unmet, and pick a candidate for the one with
    the fewest ways left. Return it, or `DEAD` if a demand cannot be met, and the effort."""
    chosen, free, watched, counts, picks, _ = stack
    start, members, need = demands
    seats, end = len(picks) - depth, counts[source]
    helpers, best = scratch[0], scratch[1]
    kept, fewest = 0, 2**62
    for word in range(words):
        best[word] = free[depth, word]
    for at in range(end):
        demand, ways, least = watched[source, at], 0, seats + 1
        for word in range(words):
            helpers[word] = NONE
        for option in range(start[demand], start[demand + np.uint32(1)]):
            missing, available = need[option], 0
            for word in range(words):
                missing -= ones(members[option, word] & chosen[depth, word])
                available += ones(members[option, word] & free[depth, word])
            if missing <= min(seats, available):
                ways, least = ways + available - missing + 1, min(least, missing)
                for word in range(words):
                    helpers[word] |= members[option, word] & free[depth, word]
        if least > seats:
            # It will likely close the neighbouring branches too.
            watched[source, at], watched[source, 0] = watched[source, 0], demand
            return DEAD, at + 1
        if least <= 0:
            continue
        watched[depth, kept], kept = demand, kept + 1
        if least == seats:
            # It needs every seat that is left.
            for word in range(words):
                free[depth, word] &= helpers[word]
        if ways < fewest:
            fewest = ways
            for word in range(words):
                best[word] = helpers[word]
    counts[depth] = kept
    for word in range(words):
        if best[word] & free[depth, word]:
            return 64 * word + lowest(best[word] & free[depth, word]), end
    return 0 if seats == 0 else DEAD, end
