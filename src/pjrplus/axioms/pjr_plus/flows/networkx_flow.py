"""G(U; j, h) on NetworkX's generic highest-label preflow-push."""

import networkx as nx
import numpy as np
from networkx.algorithms.flow import preflow_push

from pjrplus.axioms.pjr_plus.coverage import Coverage, passes_cut_test
from pjrplus.exact import Array

SOURCE, SINK = -1, -2


def build(voters: Coverage, j: int, h: int) -> nx.DiGraph:
    """Vertices 0..|U|-1 are the voters, and the next k are the seats."""
    supply = [h * weight for weight in voters.weights.tolist()]
    approvals = zip(voters.edge_voters().tolist(), voters.seats.tolist(), strict=True)
    edges = [(SOURCE, voter, capacity) for voter, capacity in enumerate(supply)]
    edges += [(voter, voters.size + seat, supply[voter]) for voter, seat in approvals]
    edges += [(voters.size + seat, SINK, j) for seat in range(voters.k)]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(edges, weight="capacity")
    return graph


def solve(graph: nx.DiGraph, voters: Coverage, j: int, h: int) -> Array | None:
    residual = preflow_push(graph, SOURCE, SINK, value_only=True)
    if not passes_cut_test(residual.graph["flow_value"], voters, j, h):
        return None
    # value_only leaves a preflow. What the source reaches in it is not a minimum cut, but what
    # cannot reach the sink is.
    unsaturated = nx.subgraph_view(
        residual, filter_edge=lambda u, v: residual[u][v]["flow"] < residual[u][v]["capacity"]
    )
    source_side = np.ones(voters.size + voters.k, bool)
    source_side[list(nx.ancestors(unsaturated, SINK))] = False
    return voters.canonical_group(source_side[: voters.size], source_side[voters.size :])
