"""What a group already has, read from the ballots alone."""

from collections.abc import Sequence

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.exact import Array


class Group:
    """The approvals of some voters: number `voter[e]` in the group approves `column[e]`."""

    def __init__(self, instance: Instance, voters: Sequence[int]) -> None:
        election, self.instance = instance.election, instance
        self.rows = rows = np.array(voters, np.int64)
        sizes = election.indptr[rows + 1].astype(np.int64) - election.indptr[rows]
        offsets = (election.indptr[rows] - (sizes.cumsum() - sizes)).repeat(sizes)
        self.column = election.indices[offsets + np.arange(len(offsets))]
        self.voter = np.arange(len(rows)).repeat(sizes)
        self.approvers = np.bincount(self.column, minlength=election.m)

    def sums(self, values: Array) -> Array:
        """For each voter, the sum of the approved candidates' values."""
        totals = np.zeros(len(self.rows), values.dtype)
        np.add.at(totals, self.voter, values[self.column])
        return totals

    def has(self, values: Array, together: bool) -> int:
        """The value of the winners that any of them approves, or the most that one of them does."""
        values = values * (self.instance.seat_of >= 0)
        return int(values[self.approvers > 0].sum() if together else self.sums(values).max())

    def seats(self, together: bool) -> int:
        return self.has(np.ones(len(self.approvers), np.int64), together)
