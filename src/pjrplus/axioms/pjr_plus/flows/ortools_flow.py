"""G(U; j, h) on OR-Tools' maximum flow."""

from typing import Any

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from pjrplus.axioms.pjr_plus.coverage import Coverage, passes_cut_test
from pjrplus.exact import INT64_SAFE, Array, widened

Arcs = tuple[Array, Array, Array]


def build(voters: Coverage, j: int, h: int) -> Any:
    """Vertices are the voters, the seats, the source and the sink, in that order.

    Return a loaded solver, or the bare arcs if their capacities are too wide for it.
    """
    size, k, owners = voters.size, voters.k, voters.edge_voters()
    supply = widened(voters.weights, (k + 1) * max(h * voters.total, j)) * h
    middle = slice(size, size + len(owners))
    tails, heads = np.empty((2, middle.stop + k), np.int32)
    capacities = np.empty(len(tails), supply.dtype)
    tails[:size], heads[:size], capacities[:size] = size + k, np.arange(size), supply
    tails[middle], heads[middle], capacities[middle] = owners, voters.seats + size, supply[owners]
    tails[-k:], heads[-k:], capacities[-k:] = np.arange(size, size + k), size + k + 1, j
    arcs = tails, heads, capacities
    return arcs if supply.dtype == object else _load(arcs)


def solve(graph: Any, voters: Coverage, j: int, h: int) -> Array | None:
    source = voters.size + voters.k
    if isinstance(graph, tuple):
        graph, value = _scaled_max_flow(graph, source)
    else:
        value = _max_flow(graph, source)
    if not passes_cut_test(value, voters, j, h):
        return None
    side = np.zeros(source + 2, bool)
    side[graph.get_source_side_min_cut()] = True
    return voters.canonical_group(side[: voters.size], side[voters.size : source])


def _load(arcs: Arcs) -> SimpleMaxFlow:
    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(*arcs)
    return solver


def _max_flow(solver: SimpleMaxFlow, source: int) -> int:
    status = solver.solve(source, source + 1)
    if status != solver.OPTIMAL:
        raise RuntimeError(f"OR-Tools ended with status {status}")
    return solver.optimal_flow()


def _scaled_max_flow(arcs: Arcs, source: int) -> tuple[SimpleMaxFlow, int]:
    """Capacity scaling: route the leading bits, then the next bits in the residual graph.

    After a round in units of 2^s, less than (number of arcs) * 2^s remains to be routed. So
    capping the next round's capacities above that changes neither its value nor its cut.
    """
    tails, heads, capacities = arcs
    count = 2 * len(tails)
    tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    residual = np.concatenate([capacities, 0 * capacities])
    cap = INT64_SAFE // count
    bits_a_round = max(1, (cap // count).bit_length() - 2)
    shift, value = int(capacities.max()).bit_length(), 0
    while True:
        shift = max(0, shift - bits_a_round)
        solver = _load((tails, heads, np.minimum(residual >> shift, cap).astype(np.int64)))
        value += _max_flow(solver, source) << shift
        if shift == 0:
            return solver, value
        flow = solver.flows(np.arange(count, dtype=np.int32)).astype(object) << shift
        residual += np.roll(flow, count // 2) - flow
