"""Bounds on the ratios of FJR+ and core+, and so of every axiom, by counting alone.

Each voter loads each candidate on their ballot with their weight over the seats that they demand.
No group's ratio is above the highest load.
"""

import math
from fractions import Fraction

import numpy as np

from pjrplus.axioms.blocks import blocks, row_lengths
from pjrplus.axioms.claimants import claiming_rows
from pjrplus.axioms.instance import Instance
from pjrplus.exact import Array

# Heavier elections are counted on weights rounded up to this many bits, so that sums fit int64.
WEIGHT_BITS = 61


class Support:
    """`table[i, c]` is the weight of c's claiming supporters who have `seats[i]` winners."""

    def __init__(self, instance: Instance) -> None:
        election, (claiming, seats) = instance.election, claiming_rows(instance)
        self.shift = max(0, instance.n.bit_length() - WEIGHT_BITS)
        (self.seats,) = np.bincount(seats).nonzero()
        weights, offsets = np.zeros((2, election.num_ballots), np.int64)
        weights[claiming] = -(-election.weights[claiming] >> self.shift)
        offsets[claiming] = self.seats.searchsorted(seats) * election.m
        self.table = np.zeros((len(self.seats), election.m), np.int64)
        lengths = row_lengths(election.indptr)
        for rows, entries in blocks(election.indptr) if len(claiming) else ():
            cells = offsets[rows].repeat(lengths[rows]) + election.indices[entries]
            np.add.at(self.table.ravel(), cells, weights[rows].repeat(lengths[rows]))

    def bounds_by_level(self) -> dict[int, Fraction]:
        """For each level that lets a further voter in, if all who have less demand that level."""
        most = self.table.cumsum(axis=0).max(axis=1)
        pairs = zip((self.seats + 1).tolist(), most.tolist(), strict=True)
        return {level: Fraction(weight << self.shift, level) for level, weight in pairs}

    def bound_for_one_more(self) -> Fraction:
        """If each voter demands one seat more than they have."""
        demands = self.seats + 1
        rough = (1 / demands) @ self.table
        # The roundings of these sums come to far less than the margin.
        highest: Array = self.table[:, rough >= rough.max() * (1 - 1e-9)]
        common = math.lcm(*demands.tolist())
        loads = (common // demands.astype(object)) @ highest.astype(object)
        return Fraction(int(loads.max()) << self.shift, common)
