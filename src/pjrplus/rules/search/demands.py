"""What a group that was short-changed once demands of every better committee.

Let a group of weight s have a claim that reaches r voters a seat. A committee stays below r only if
it holds all that the whole group approves, or gives it min(k, floor(s / r)) seats: for PJR+ among
what any of them approves, and for EJR+ on one member's ballot. For JR one seat is enough.

So a demand is met by any one of its *options*, and an option needs so many members of a set.
Demands only tighten as r falls.
"""

from fractions import Fraction

import numpy as np

from pjrplus.axioms.instance import Best
from pjrplus.exact import Array
from pjrplus.kernels.bits import NONE, bit, ones
from pjrplus.kernels.jit import kernel


class Demands:
    """Demand d has the options from `start[d]` to `start[d + 1]`. Its first is the common set."""

    def __init__(
        self, ballots: Array, supporters: tuple[Array, Array], pooled: bool, most: int
    ) -> None:
        self.ballots, self.supporters, self.pooled, self.most = ballots, supporters, pooled, most
        self.weights: list[int] = []
        self.start, self.need = np.zeros(1, np.uint32), np.zeros(0, np.int64)
        self.members = np.zeros((0, ballots.shape[1]), np.uint64)

    @property
    def arrays(self) -> tuple[Array, Array, Array]:
        return self.start[: len(self.weights) + 1], self.members, self.need

    def add(self, claims: list[Best], committee: Array, ratio: Fraction) -> None:
        # A row is a loser, a level, and the seats that the group may have.
        groups = np.empty((len(claims), 2 + len(committee)), np.int64)
        weights = [c.ratio[0] for c in claims]
        groups[:, :2] = [(claim.candidate, claim.ratio[1]) for claim in claims]
        groups[:, 2:] = np.array([claim.seats for claim in claims])
        count, (first, _) = len(self.weights), self.supporters
        options = (
            len(groups) if self.pooled else (first[groups[:, 0] + 1] - first[groups[:, 0]]).sum()
        )
        self.start = _with_room(self.start, count + len(groups) + 1)
        self.members = _with_room(self.members, int(self.start[count] + len(groups) + options))
        self.need = _with_room(self.need, len(self.members))
        self.weights += weights
        seats = self._seats(weights, ratio)
        _write(self.arrays, self.ballots, self.supporters, groups, committee, seats, self.pooled)

    def tighten(self, ratio: Fraction) -> None:
        start = self.arrays[0]
        common = self.need[start[:-1]]
        self.need[: start[-1]] = self._seats(self.weights, ratio).repeat(np.diff(start))
        self.need[start[:-1]] = common

    def _seats(self, weights: list[int], ratio: Fraction) -> Array:
        j, h = ratio.as_integer_ratio()
        return np.array([min(self.most, weight * h // j) for weight in weights], np.int64)


def _with_room(rows: Array, count: int) -> Array:
    if count <= len(rows):
        return rows
    return np.concatenate([rows, np.zeros((2 * count - len(rows), *rows.shape[1:]), rows.dtype)])


@kernel
def _write(
    demands: tuple[Array, ...],
    ballots: Array,
    supporters: tuple[Array, Array],
    groups: Array,
    committee: Array,
    seats: Array,
    pooled: bool,
) -> None:
    """Fill in the last demands. A group is its loser's supporters who have less than its level."""
    (start, members, need), (first, rows), words = demands, supporters, ballots.shape[1]
    won, barred = np.zeros(words, np.uint64), np.zeros(words, np.uint64)
    for at in range(len(groups)):
        loser, level, demand = groups[at, 0], groups[at, 1], len(start) - 1 - len(groups) + at
        barred[:] = NONE
        for seat, winner in enumerate(committee):
            won[winner >> 6] |= bit(winner)
            barred[winner >> 6] |= NONE if groups[at, 2 + seat] else bit(winner)
        common = np.int64(start[demand])
        option = common + 1
        members[common] = ~NONE
        for row in rows[first[loser] : first[loser + 1]]:
            has = 0
            for word in range(words):
                has += ones(ballots[row, word] & won[word]) + level * ones(
                    ballots[row, word] & barred[word]
                )
            if has < level:
                for word in range(words):
                    members[common, word] &= ballots[row, word]
                    members[option, word] |= ballots[row, word]
                need[option] = seats[at]
                option += not pooled
        start[demand + 1], need[common] = option + pooled, 0
        for word in range(words):
            need[common] += ones(members[common, word])
