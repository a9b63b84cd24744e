"""Take the candidates in turn, and raise the record where one can beat it."""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.engine.branches import search_branches
from pjrplus.solvers.engine.dinkelbach import (
    FREE,
    beats,
    first_fit_closes,
    past_ceiling,
    raise_record,
)
from pjrplus.solvers.jit import kernel, step


@kernel
def start_record(unrepresented: Array, prices: Array, record: Array) -> int:
    """Raise the record to JR's best group, whose T is empty. Return its candidate, or -1."""
    holder = -1
    for candidate in range(len(prices)):
        if unrepresented[candidate] and beats(unrepresented[candidate], prices[candidate], record):
            holder, record[0], record[1] = candidate, unrepresented[candidate], prices[candidate]
    return holder


@kernel
def contenders(upper_weight: Array, upper_level: Array, record: Array) -> Array:
    """The candidates whose upper bound beats the record. Floats order them, and drop none."""
    order, promise = np.empty(len(upper_weight), np.int64), np.empty(len(upper_weight))
    found = 0
    for candidate in range(0 if past_ceiling(record) else len(upper_weight)):
        if beats(upper_weight[candidate], upper_level[candidate], record):
            order[found] = candidate
            promise[found] = -upper_weight[candidate] / max(1, upper_level[candidate])
            found += 1
    return order[np.argsort(promise[:found], kind="mergesort")]


@kernel
def search(
    kinds: tuple[Array, ...],
    outcome: tuple[Array, ...],
    upper: tuple[Array, Array],
    order: Array,
    record: Array,
    chosen: Array,
) -> tuple[int, int]:
    """Raise `record`, and put its T in the mask `chosen`.

    Return the candidate who holds the record, or -1 if none beat it, and the number of cuts.
    """
    start, seats, kind_weight, kind_rung, supporter_start, supporters = kinds
    cost, prices, fits, floors = outcome
    k, spent = len(chosen), floors[-1]
    copies = np.zeros(len(kind_weight), np.uint32)
    holder, cuts, scale = -1, 0, 1
    for candidate in order:
        if not beats(upper[0][candidate], upper[1][candidate], record):
            continue
        ballots = supporters[supporter_start[candidate] : supporter_start[candidate + 1]]
        price, rungs = prices[candidate], len(floors) - int(not fits[candidate])
        levels = floors[:rungs] + price
        members, weight, total = _merge(ballots, kind_rung, kind_weight, copies, levels, record)
        groups, costs = (start, seats, members, weight), (cost, price)
        before = (record[0], record[1])
        if not fits[candidate] and beats(total, spent + price, record):
            made, scale = search_branches(
                groups, costs, total, spent + price, record, chosen, scale
            )
            cuts += made
        elif total > 0:
            # All k seats together may be T, or do not beat the record.
            state = np.full(k, FREE, np.int8)
            if not first_fit_closes(groups, costs, state, -1, record[0], record[1]):
                cuts += raise_record(groups, costs, state, record, chosen)
        if (record[0], record[1]) != before:
            holder = candidate
            if past_ceiling(record):
                break
    return holder, cuts


@step
def _merge(
    ballots: Array, rung_of: Array, kind_weight: Array, copies: Array, levels: Array, record: Array
) -> tuple[Array, Array, int]:
    """The kinds among `ballots` that can matter, by rising rung; their weights; the total.

    Low rungs go first because the greedy assignments then leave the flexible voters for last.
    """
    present = np.empty(min(len(ballots), len(copies)) + 1, np.uint32)
    found = 0
    for kind in ballots:
        present[found] = kind
        found += int(copies[kind] == 0)
        copies[kind] += 1
    cursor = np.zeros(len(levels) + 2, np.uint32)
    weight_at = np.zeros(len(levels) + 1, kind_weight.dtype)
    for kind in present[:found]:
        cursor[rung_of[kind] + 1] += 1
        weight_at[rung_of[kind]] += int(copies[kind]) * kind_weight[kind]
    # A set T holds only voters on its own rung or lower. Past the last rung at which those voters
    # together beat the record, no T can, so voters on higher rungs are dropped.
    running, total, kept = 0, 0, 0
    for rung in range(len(levels)):
        cursor[rung + 1] += cursor[rung]
        running += weight_at[rung]
        if beats(running, levels[rung], record):
            total, kept = running, int(cursor[rung + 1])
    members, weight = np.empty(found, np.uint32), np.empty(found, kind_weight.dtype)
    for kind in present[:found]:
        rung = rung_of[kind]
        members[cursor[rung]] = kind
        weight[cursor[rung]] = int(copies[kind]) * kind_weight[kind]
        cursor[rung] += 1
        copies[kind] = 0
    return members[:kept], weight[:kept], total
