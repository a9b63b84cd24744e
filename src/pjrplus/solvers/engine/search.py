"""Take the candidates in turn, and raise the record where one can beat it."""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.engine.branches import search_branches
from pjrplus.solvers.engine.dinkelbach import FREE, beats, raise_record
from pjrplus.solvers.jit import kernel, step


@kernel
def search(
    kinds: tuple[Array, ...],
    order: Array,
    upper_weight: Array,
    upper_level: Array,
    record: Array,
    chosen: Array,
    stop_at_first: bool,
) -> tuple[int, int]:
    """Raise `record`, which is [j, h], and put its T in the mask `chosen`.

    Return the candidate who holds the record, or -1 if none beat it, and the number of cuts.
    """
    start, seats, kind_weight, supporter_start, supporters = kinds
    k = len(chosen)
    copies = np.zeros(len(kind_weight), np.uint32)
    holder, cuts = -1, 0
    for candidate in order:
        if not beats(upper_weight[candidate], upper_level[candidate], record):
            continue
        ballots = supporters[supporter_start[candidate] : supporter_start[candidate + 1]]
        members, weight, total = _merge(ballots, start, kind_weight, copies, k, record)
        groups = (start, seats, members, weight)
        before = (record[0], record[1])
        if beats(total, k + 1, record):
            cuts += search_branches(groups, total, record, chosen, stop_at_first)
        elif total > 0:
            # All k seats together do not beat the record, so whatever does is proper.
            cuts += raise_record(groups, np.full(k, FREE, np.int8), record, chosen, stop_at_first)
        if (record[0], record[1]) != before:
            holder = candidate
            if stop_at_first:
                break
    return holder, cuts


@step
def _merge(
    ballots: Array, start: Array, kind_weight: Array, copies: Array, k: int, record: Array
) -> tuple[Array, Array, int]:
    """The kinds among `ballots` that can matter, by rising degree; their weights; the total.

    Low degrees go first because the greedy assignments then leave the flexible voters for last.
    """
    present = np.empty(min(len(ballots), len(copies)) + 1, np.uint32)
    found = 0
    for kind in ballots:
        present[found] = kind
        found += int(copies[kind] == 0)
        copies[kind] += 1
    cursor, weight_at = np.zeros(k + 1, np.uint32), np.zeros(k, kind_weight.dtype)
    for kind in present[:found]:
        degree = start[kind + 1] - start[kind]
        cursor[degree + 1] += 1
        weight_at[degree] += int(copies[kind]) * kind_weight[kind]
    # A set of t seats holds only voters of degree t or less. Past the last t at which those
    # voters together beat the record, no T can, so voters of higher degree are dropped.
    running, total, kept = 0, 0, 0
    for degree in range(k):
        cursor[degree + 1] += cursor[degree]
        running += weight_at[degree]
        if beats(running, degree + 1, record):
            total, kept = running, int(cursor[degree + 1])
    members, weight = np.empty(found, np.uint32), np.empty(found, kind_weight.dtype)
    for kind in present[:found]:
        degree = start[kind + 1] - start[kind]
        members[cursor[degree]] = kind
        weight[cursor[degree]] = int(copies[kind]) * kind_weight[kind]
        cursor[degree] += 1
        copies[kind] = 0
    return members[:kept], weight[:kept], total
