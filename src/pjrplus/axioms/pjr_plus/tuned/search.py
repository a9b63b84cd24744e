"""Take the candidates in turn, and raise the best ratio where one can beat it."""

import numpy as np

from pjrplus.axioms.pjr_plus.tuned.assignment import approval_table
from pjrplus.axioms.pjr_plus.tuned.branches import search_branches
from pjrplus.axioms.pjr_plus.tuned.dinkelbach import (
    FREE,
    beats,
    first_fit_closes,
    past_ceiling,
    raise_best,
)
from pjrplus.exact import Array
from pjrplus.kernels.jit import kernel, kernel_with, step


@kernel
def start_from_jr(unrepresented: Array, prices: Array, best: Array) -> int:
    """Raise `best` to JR's best group, whose T is empty. Return its candidate, or -1."""
    holder = -1
    for candidate in range(len(prices)):
        if unrepresented[candidate] and beats(unrepresented[candidate], prices[candidate], best):
            holder, best[0], best[1] = candidate, unrepresented[candidate], prices[candidate]
    return holder


@kernel
def contenders(upper_weight: Array, upper_level: Array, best: Array) -> Array:
    """The candidates whose upper bound beats the best ratio. Floats order them, and drop none."""
    order, promise = np.empty(len(upper_weight), np.int64), np.empty(len(upper_weight))
    found = 0
    for candidate in range(0 if past_ceiling(best) else len(upper_weight)):
        if beats(upper_weight[candidate], upper_level[candidate], best):
            order[found] = candidate
            promise[found] = -upper_weight[candidate] / max(1, upper_level[candidate])
            found += 1
    return order[np.argsort(promise[:found], kind="mergesort")]


@kernel_with(lambda blocs, *rest: len(blocs[-1]) * (10 + len(rest[-1])))
def search(
    blocs: tuple[Array, ...],
    outcome: tuple[Array, ...],
    upper: tuple[Array, Array],
    order: Array,
    best: Array,
    chosen: Array,
) -> tuple[int, int]:
    """Raise `best`, and put its T in the mask `chosen`.

    Return the candidate who holds the best ratio, or -1 if none beat it, and the number of cuts.
    """
    start, seats, bloc_weight, bloc_rung, supporter_start, supporters = blocs
    cost, prices, fits, floors = outcome
    k, spent = len(chosen), floors[-1]
    copies = np.zeros(len(bloc_weight), np.uint32)
    approves = approval_table(start, seats, k)
    holder, cuts, grain = -1, 0, 1
    for candidate in order:
        if not beats(upper[0][candidate], upper[1][candidate], best):
            continue
        ballots = supporters[supporter_start[candidate] : supporter_start[candidate + 1]]
        price, rungs = prices[candidate], len(floors) - int(not fits[candidate])
        levels = floors[:rungs] + price
        members, weight, total = _merge(ballots, bloc_rung, bloc_weight, copies, levels, best)
        groups, costs = (start, seats, members, weight, approves), (cost, price)
        before = (best[0], best[1])
        if not fits[candidate] and beats(total, spent + price, best):
            made, grain = search_branches(groups, costs, total, spent + price, best, chosen, grain)
            cuts += made
        elif total > 0:
            # All k seats together may be T, or do not beat the best ratio.
            state = np.full(k, FREE, np.int8)
            if not first_fit_closes(groups, costs, state, -1, best[0], best[1]):
                cuts += raise_best(groups, costs, state, best, chosen)
        if (best[0], best[1]) != before:
            holder = candidate
            if past_ceiling(best):
                break
    return holder, cuts


@step
def _merge(
    ballots: Array, rung_of: Array, bloc_weight: Array, copies: Array, levels: Array, best: Array
) -> tuple[Array, Array, int]:
    """The blocs among `ballots` that can matter, by rising rung; their weights; the total.

    Low rungs go first because the greedy assignments then leave the flexible voters for last.
    """
    present = np.empty(min(len(ballots), len(copies)) + 1, np.uint32)
    found = 0
    for bloc in ballots:
        present[found] = bloc
        found += int(copies[bloc] == 0)
        copies[bloc] += 1
    cursor = np.zeros(len(levels) + 2, np.uint32)
    weight_at = np.zeros(len(levels) + 1, bloc_weight.dtype)
    for bloc in present[:found]:
        cursor[rung_of[bloc] + 1] += 1
        weight_at[rung_of[bloc]] += int(copies[bloc]) * bloc_weight[bloc]
    # A set T holds only voters on its own rung or lower. Past the last rung at which those voters
    # together beat the best ratio, no T can, so voters on higher rungs are dropped.
    running, total, kept = 0, 0, 0
    for rung in range(len(levels)):
        cursor[rung + 1] += cursor[rung]
        running += weight_at[rung]
        if beats(running, levels[rung], best):
            total, kept = running, int(cursor[rung + 1])
    members, weight = np.empty(found, np.uint32), np.empty(found, bloc_weight.dtype)
    for bloc in present[:found]:
        rung = rung_of[bloc]
        members[cursor[rung]] = bloc
        weight[cursor[rung]] = int(copies[bloc]) * bloc_weight[bloc]
        cursor[rung] += 1
        copies[bloc] = 0
    return members[:kept], weight[:kept], total
