"""The claimants' ballots as the search reads them. Its items are the candidates.

For PJR each winner is a further item, numbered from m and held by those who do not approve it.
"""

import numpy as np

from pjrplus.axioms.blocks import blocks, row_lengths
from pjrplus.axioms.claimants import Claimants
from pjrplus.exact import Array
from pjrplus.kernels.sparse import clone_groups, transpose


def item_rows(claimants: Claimants, with_misses: bool) -> tuple[Array, Array]:
    instance = claimants.instance
    if not with_misses:
        # A writable copy, like the other case's, so that the kernel is compiled only once.
        return claimants.indptr.astype(np.uint32), claimants.indices.astype(np.uint32)
    parts = np.column_stack((row_lengths(claimants.indptr), instance.k - claimants.seats))
    indptr = np.append(0, parts.sum(axis=1).cumsum())
    indices = np.empty(indptr[-1], np.uint32)
    for rows, entries in instance.clock.watched(blocks(indptr), every=1):
        approved = claimants.indices[claimants.indptr[rows.start] : claimants.indptr[rows.stop]]
        count = rows.stop - rows.start
        # A loser's seat is -1, which the spare last column takes.
        missed = np.ones((count, instance.k + 1), bool)
        missed[np.arange(count).repeat(parts[rows, 0]), instance.seat_of[approved]] = False
        is_miss = np.tile([False, True], count).repeat(parts[rows].ravel())
        indices[entries][~is_miss] = approved
        indices[entries][is_miss] = instance.election.m + missed[:, :-1].nonzero()[1]
    return indptr.astype(np.uint32), indices


def first_clones(claimants: Claimants, with_misses: bool) -> Array:
    """For each item, one that stands for all with the same holders. That only saves work."""
    instance, m = claimants.instance, claimants.instance.election.m
    first = np.arange(m)
    if instance.clock.allows(3 * len(claimants.indices)):
        start, holders = transpose(claimants.indptr, claimants.indices, m)
        for group in clone_groups(start, holders, [0] * m):
            first[group] = group[0]
    return np.append(first, m + first[instance.winners]) if with_misses else first
