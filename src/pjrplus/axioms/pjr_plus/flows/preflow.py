"""Bipartite highest-label preflow-push (Ahuja, Orlin, Stein and Tarjan, 1994).

The source feeds the *near* vertices, edges run from near to *far* vertices, and those drain into
the sink. Only near vertices ever hold excess, since each push goes over two edges: near, far,
then near or the sink. Labels therefore stay below twice the number of near vertices, and the
caller makes that the smaller side. Only the first phase runs: a maximum preflow gives the cut.
"""

from typing import NamedTuple

import numpy as np

from pjrplus.exact import Array
from pjrplus.kernels.jit import for_dtype, kernel, step
from pjrplus.kernels.sparse import bucket


class Network(NamedTuple):
    near: Array  # each edge's two ends
    far: Array
    near_start: Array  # a vertex's edges are near_edges[near_start[v]:near_start[v + 1]]
    near_edges: Array
    far_start: Array
    far_edges: Array
    capacity: Array
    flow: Array
    excess: Array  # of each near vertex; the caller may add to it and push again
    drain: Array  # what each far vertex can still send to the sink


def network(near: Array, far: Array, capacity: Array, supply: Array, drain: Array) -> Network:
    adjacency: tuple[Array, Array, Array, Array] = _adjacency(near, far, len(supply), len(drain))
    flow = np.zeros(len(capacity), capacity.dtype)
    return Network(near, far, *adjacency, capacity, flow, supply, drain)


def maximise(graph: Network) -> tuple[Array, Array]:
    """Make the preflow maximum. Return masks of the near and far vertices that reach the sink."""
    return for_dtype(_maximise, graph.flow)(tuple(graph))


@kernel
def _adjacency(near: Array, far: Array, near_count: int, far_count: int) -> tuple[Array, ...]:
    near_start, near_edges = bucket(near, near_count)
    far_start, far_edges = bucket(far, far_count)
    return near_start, near_edges, far_start, far_edges


@kernel
def _maximise(graph: tuple[Array, ...]) -> tuple[Array, Array]:
    excess = graph[8]
    unreachable = 2 * len(excess) + 2
    while True:
        near_label, far_label = _exact_labels(graph, unreachable)
        if not _discharge_highest(graph, near_label, far_label, unreachable):
            return near_label < unreachable, far_label < unreachable


@step
def _exact_labels(graph: tuple[Array, ...], unreachable: int) -> tuple[Array, Array]:
    """Global relabelling: residual distances to the sink, by a backward breadth-first search."""
    near, far, near_start, near_edges, far_start, far_edges, capacity, flow, excess, drain = graph
    near_label = np.full(len(excess), unreachable, np.int64)
    far_label = np.full(len(drain), unreachable, np.int64)
    queue = np.empty(len(drain), np.int64)
    head = tail = 0
    for vertex in range(len(drain)):
        if drain[vertex] > 0:
            far_label[vertex], queue[tail] = 1, vertex
            tail += 1
    while head < tail:
        vertex = queue[head]
        head += 1
        for at in range(far_start[vertex], far_start[vertex + 1]):
            edge = far_edges[at]
            behind = near[edge]
            if flow[edge] == capacity[edge] or near_label[behind] < unreachable:
                continue
            near_label[behind] = far_label[vertex] + 1
            for back in near_edges[near_start[behind] : near_start[behind + 1]]:
                if flow[back] > 0 and far_label[far[back]] == unreachable:
                    far_label[far[back]], queue[tail] = near_label[behind] + 1, far[back]
                    tail += 1
    return near_label, far_label


@step
def _discharge_highest(
    graph: tuple[Array, ...], near_label: Array, far_label: Array, unreachable: int
) -> bool:
    """Discharge active vertices, highest label first, until global relabelling is due.

    Return whether any vertex was active.
    """
    near, far, near_start, near_edges, far_start, far_edges, capacity, flow, excess, drain = graph
    # One stack of active vertices for each label, linked through `below`.
    top, below = np.full(unreachable, -1, np.int64), np.empty(len(excess), np.int64)
    highest = -1
    for vertex in range(len(excess)):
        if excess[vertex] > 0 and near_label[vertex] < unreachable:
            highest = max(highest, _activate(vertex, near_label, top, below))
    was_active = highest >= 0
    near_cursor, far_cursor = near_start.copy(), far_start.copy()
    budget = len(near) + len(excess)
    while highest >= 0 and budget > 0:
        vertex = top[highest]
        if vertex < 0:
            highest -= 1
            continue
        top[highest] = below[vertex]
        while excess[vertex] > 0 and near_cursor[vertex] < near_start[vertex + 1]:
            edge = near_edges[near_cursor[vertex]]
            middle, room = far[edge], min(excess[vertex], capacity[edge] - flow[edge])
            if room == 0 or far_label[middle] != near_label[vertex] - 1:
                near_cursor[vertex] += 1
            elif drain[middle] > 0:
                amount = min(room, drain[middle])
                excess[vertex] -= amount
                flow[edge] += amount
                drain[middle] -= amount
            elif far_cursor[middle] == far_start[middle + 1]:
                lowest = unreachable - 1
                for at in range(far_start[middle], far_start[middle + 1]):
                    if flow[far_edges[at]] > 0:
                        lowest = min(lowest, near_label[near[far_edges[at]]])
                far_label[middle], far_cursor[middle] = lowest + 1, far_start[middle]
            else:
                back = far_edges[far_cursor[middle]]
                if flow[back] == 0 or near_label[near[back]] != far_label[middle] - 1:
                    far_cursor[middle] += 1
                    continue
                if excess[near[back]] == 0:
                    _activate(near[back], near_label, top, below)
                amount = min(room, flow[back])
                excess[vertex] -= amount
                flow[edge] += amount
                flow[back] -= amount
                excess[near[back]] += amount
        if excess[vertex] > 0:
            lowest = unreachable - 1
            for at in range(near_start[vertex], near_start[vertex + 1]):
                if flow[near_edges[at]] < capacity[near_edges[at]]:
                    lowest = min(lowest, far_label[far[near_edges[at]]])
            near_label[vertex], near_cursor[vertex] = lowest + 1, near_start[vertex]
            budget -= near_start[vertex + 1] - near_start[vertex] + 1
            if near_label[vertex] < unreachable:
                highest = _activate(vertex, near_label, top, below)
    return was_active


@step
def _activate(vertex: int, label: Array, top: Array, below: Array) -> int:
    below[vertex], top[label[vertex]] = top[label[vertex]], vertex
    return label[vertex]
