"""The inverse of the simplex method's basis, of which few columns ever differ from the identity."""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from pjrplus.exact import Array


class Inverse:
    """Only the columns of `top`, and of the places that have seen a pivot, are stored."""

    def __init__(self, m: int, top: int) -> None:
        self.slot_of, self.stored = {top: 0}, np.full((m, 1), mpq(-1), object)

    def row(self, place: int) -> Array:
        """Of a place whose column is stored."""
        row = np.full(len(self.stored), mpq(0), object)
        row[list(self.slot_of)] = self.stored[place]
        return row

    def sum_of_columns(self, columns: Sequence[int]) -> Array:
        slots = [self.slot_of[column] for column in columns if column in self.slot_of]
        total = self.stored[:, slots].sum(axis=1, initial=mpq(0))
        total[[column for column in columns if column not in self.slot_of]] += 1
        return total

    def swap_key(self, place: int, own: list[int]) -> None:
        """The bundle at `place` changes roles with the key of the voter who holds `own`."""
        self.stored[place] = -self.stored[own].sum(axis=0)

    def pivot(self, place: int, direction: Array) -> None:
        if place not in self.slot_of:
            unit = np.full(len(self.stored), mpq(0), object)
            unit[place], self.slot_of[place] = mpq(1), len(self.slot_of)
            self.stored = np.column_stack((self.stored, unit))
        row = self.stored[place] / direction[place]
        rows, slots = direction.nonzero()[0], row.nonzero()[0]
        self.stored[np.ix_(rows, slots)] -= np.outer(direction[rows], row[slots])
        self.stored[place] = row
