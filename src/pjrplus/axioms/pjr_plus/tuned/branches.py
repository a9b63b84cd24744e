"""The paper's k-fold restriction, with most branches closed by one shared bound and no cut.

Branch w holds the sets T without seat w. Once it is closed, any T that still beats the best ratio
holds w, so later branches force w inside.

Assign every group to seats that it approves. A group that lies in T is assigned inside T, so in
branch w, g(T) is at most the unrepresented weight plus, for each seat of T, its load without w's
supporters. A free seat counts only if that load is above its room; a forced seat always counts,
slack included. So each closed branch tightens the bound on all the others, and they fall in turn.
"""

import numpy as np

from pjrplus.axioms.pjr_plus.tuned.assignment import assign
from pjrplus.axioms.pjr_plus.tuned.dinkelbach import (
    FREE,
    INSIDE,
    OUTSIDE,
    Costs,
    Groups,
    beats,
    first_fit_closes,
    past_ceiling,
    raise_best,
)
from pjrplus.exact import INT64_SAFE, Array
from pjrplus.kernels.jit import step

# The bound takes a k x k table. Above this k every branch gets a cut instead.
MAX_TABLE_SEATS = 4096
MOST_GRAIN = 12


@step
def search_branches(
    groups: Groups,
    costs: Costs,
    total: int,
    whole_level: int,
    best: Array,
    chosen: Array,
    grain: int,
) -> tuple[int, int]:
    """Raise `best` as far as a proper T can. Return the number of cuts, and the next `grain`.

    The assignment multiplies weights by `grain`, so that single voters can be cut into parts. A
    part costs about as much as a flow, so the grain follows the flows that were needed.
    """
    k, cost = len(chosen), costs[0]
    bounded = k <= MAX_TABLE_SEATS
    state = np.full(k, FREE, np.int8)
    surplus = np.ones(k, best.dtype)
    load_without, unrepresented = np.zeros((0, k), best.dtype), 0
    if best[0] + total >= INT64_SAFE // (2 * grain) // max(best[1], whole_level):
        grain = 1
    if bounded:
        load_without, unrepresented = assign(groups, cost * best[0] * grain // best[1], grain)
        _try_all_but_one(load_without, grain, unrepresented, whole_level - cost, best, chosen)
    cuts, flows, bounded_at = 0, 0, (-1, -1)
    for _ in range(k):
        if past_ceiling(best):
            break
        if not beats(total, whole_level, best):
            return cuts + raise_best(groups, costs, state, best, chosen), grain
        j, h = best[0], best[1]
        if bounded and bounded_at != (j, h):
            surplus[:] = (h * unrepresented - j * costs[1]) * grain
            _add_surplus(load_without, cost * j * grain, state, h, surplus)
            bounded_at = (j, h)
        seat = _easiest_open_branch(surplus, state)
        flows += int(surplus[seat] > 0)
        if surplus[seat] > 0 and not first_fit_closes(groups, costs, state, seat, j, h):
            branch = state.copy()
            branch[seat] = OUTSIDE
            cuts += raise_best(groups, costs, branch, best, chosen)
        state[seat] = INSIDE
        for other in range(k if bounded else 0):
            surplus[other] += min(0, h * load_without[seat, other] - j * cost[seat] * grain)
    return cuts, min(grain + 1, MOST_GRAIN) if flows > 2 else max(1, grain - int(flows == 0))


@step
def _try_all_but_one(
    load_without: Array, grain: int, unrepresented: int, levels: Array, best: Array, chosen: Array
) -> None:
    """Try the sets that miss exactly one seat, which are often the best of all."""
    k = len(chosen)
    weight_without = np.zeros(k, load_without.dtype)
    for seat in range(k):
        for other in range(k):
            weight_without[other] += load_without[seat, other]
    for missed in range(k):
        weight = unrepresented + weight_without[missed] // grain
        if beats(weight, levels[missed], best):
            best[0], best[1] = weight, levels[missed]
            chosen[:] = True
            chosen[missed] = False


@step
def _add_surplus(load_without: Array, room: Array, state: Array, h: int, surplus: Array) -> None:
    """Add to `surplus[w]` at least h * g(T) - (T's room), for every T in open branch w."""
    for seat in range(len(state)):
        floor = -room[seat] if state[seat] == INSIDE else 0
        for other in range(len(state)):
            surplus[other] += max(floor, h * load_without[seat, other] - room[seat])


@step
def _easiest_open_branch(surplus: Array, state: Array) -> int:
    easiest = -1
    for seat in range(len(state)):
        if state[seat] == FREE:
            if surplus[seat] <= 0:
                return seat
            if easiest < 0 or surplus[seat] < surplus[easiest]:
                easiest = seat
    return easiest
