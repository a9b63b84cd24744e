"""G(U; j, h) on the compiled bipartite preflow-push."""

import numpy as np

from pjrplus.axioms.pjr_plus.coverage import Coverage, passes_cut_test
from pjrplus.axioms.pjr_plus.flows.preflow import Network, maximise, network
from pjrplus.exact import Array, widened


def build(voters: Coverage, j: int, h: int) -> Network:
    """The smaller side is the near one. For the seats, that means reversing every edge."""
    supply = widened(voters.weights, max(h * voters.total, j * voters.k)) * h
    owners, room = voters.edge_voters(), np.full(voters.k, j, supply.dtype)
    if voters.size < voters.k:
        return network(owners, voters.seats, supply[owners], supply, room)
    return network(voters.seats, owners, supply[owners], room, supply)


def solve(graph: Network, voters: Coverage, j: int, h: int) -> Array | None:
    near_reaches, far_reaches = maximise(graph)
    if not passes_cut_test(int(graph.flow.sum()), voters, j, h):
        return None
    if voters.size < voters.k:
        return voters.canonical_group(~near_reaches, ~far_reaches)
    # Reaching the sink of the reversed graph is being reached from the source of G.
    return voters.canonical_group(far_reaches, near_reaches)
