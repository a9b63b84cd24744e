"""Wolfe's corral: affinely independent vertices, and the point of their hull nearest the origin."""

import math
from abc import ABC, abstractmethod

import numpy as np
from gmpy2 import mpq
from scipy.linalg import qr_delete
from scipy.linalg.lapack import dpotrs, dtrtrs

from pjrplus.exact import Array


class Corral(ABC):
    def __init__(self, size: int) -> None:
        self.vertices: list[Array] = []
        self.shares: Array = np.zeros(0, int)
        self.point: Array = np.zeros(size)

    def improve(self, vertex: Array) -> bool:
        """One major cycle. Return False if the vertex brings the point no nearer."""
        before = self.point @ self.point if self.vertices else math.inf
        if not self._add(vertex):
            return False
        self.vertices.append(vertex)
        shares = np.append(self.shares, 0)
        # Minor cycles: walk towards the affine minimiser, and drop the vertex that runs out first.
        while (affine := self._affine_minimiser()).min() < 0:
            falling = np.flatnonzero(affine < 0)
            steps = shares[falling] / (shares[falling] - affine[falling])
            spent = int(falling[steps.argmin()])
            shares = np.maximum(np.delete(shares + steps.min() * (affine - shares), spent), 0)
            self._drop(spent)
            del self.vertices[spent]
        self.shares = affine
        self.point = affine @ self._rows()
        return bool(self.point @ self.point < before)

    @abstractmethod
    def integer_shares(self) -> Array:
        """Non-negative integers in about the proportions of `shares`."""

    @abstractmethod
    def _add(self, vertex: Array) -> bool:
        """Take a vertex in, unless it is affinely dependent on the others."""

    @abstractmethod
    def _drop(self, index: int) -> None: ...

    @abstractmethod
    def _rows(self) -> Array: ...

    @abstractmethod
    def _affine_minimiser(self) -> Array: ...


class FloatCorral(Corral):
    """Keeps the Cholesky factor of (Gram matrix + lift), so that an update is quadratic."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.buffer = np.empty((16, size))
        self.factor = np.zeros((0, 0))
        self.lift = 1.0

    def integer_shares(self) -> Array:
        return (self.shares * 2**36).astype(np.int64)

    def _add(self, vertex: Array) -> bool:
        count, row = len(self.vertices), vertex.astype(float)
        factor = np.zeros((count + 1, count + 1), order="F")
        if count:
            factor[:count, :count] = self.factor
            factor[:count, count] = dtrtrs(self.factor, self._rows() @ row + self.lift, trans=1)[0]
        else:
            # The lift is a constant extra coordinate, of the vertices' own size.
            self.lift = max(1.0, row @ row / len(row))
        norm = row @ row + self.lift
        pivot = norm - factor[:, count] @ factor[:, count]
        if not pivot > 1e-14 * norm:
            return False
        factor[count, count] = math.sqrt(pivot)
        if count == len(self.buffer):
            self.buffer = np.concatenate([self.buffer, np.empty_like(self.buffer)])
        self.buffer[count], self.factor = row, factor
        return True

    def _drop(self, index: int) -> None:
        count = len(self.vertices)
        self.buffer[index : count - 1] = self.buffer[index + 1 : count]
        identity = np.eye(count, order="F")
        _, factor = qr_delete(identity, self.factor, index, 1, "col", True, False)
        self.factor = np.asfortranarray(factor[:-1])

    def _rows(self) -> Array:
        return self.buffer[: len(self.vertices)]

    def _affine_minimiser(self) -> Array:
        solution = dpotrs(self.factor, np.ones(len(self.factor)))[0]
        return solution / solution.sum()


class ExactCorral(Corral):
    """Keeps the inverse of (Gram matrix + 1) in fractions."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.inverse = np.zeros((0, 0), object)

    def integer_shares(self) -> Array:
        common = math.lcm(*(int(share.denominator) for share in self.shares))
        return np.array([int(share * common) for share in self.shares], object)

    def _add(self, vertex: Array) -> bool:
        row = vertex.astype(object)
        products = self._rows().reshape(-1, len(row)) @ row + 1
        solved = self.inverse @ products
        pivot = mpq(row @ row + 1 - (products * solved).sum())
        if pivot == 0:
            return False
        border = np.append(solved, -1).astype(object)
        inverse = np.outer(border, border / pivot)
        inverse[:-1, :-1] += self.inverse
        self.inverse = inverse
        return True

    def _drop(self, index: int) -> None:
        column = self.inverse[index]
        inverse = self.inverse - np.outer(column, column / column[index])
        self.inverse = np.delete(np.delete(inverse, index, 0), index, 1)

    def _rows(self) -> Array:
        return np.array(self.vertices, object)

    def _affine_minimiser(self) -> Array:
        solution = self.inverse.sum(axis=1)
        return solution / solution.sum()
