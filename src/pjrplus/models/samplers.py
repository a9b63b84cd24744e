"""Models as n x m matrices. Each draws prefsampling's numbers, and so gives its ballots."""

import math
from fractions import Fraction

import numpy as np

from pjrplus.errors import InputError
from pjrplus.exact import Array
from pjrplus.kernels.jit import kernel_with, step
from pjrplus.limits import check_limit

# Floats are drawn for about this many cells at a time.
BLOCK_CELLS = 2**20
# `noise` counts ballots by binomials, which overflow a float above this m.
NOISE_CANDIDATES = 1000


def ballot_size(p: float, m: int) -> int:
    """p * m to the nearest integer, and never 0 for p > 0. prefsampling would floor a float.

    >>> ballot_size(0.29, 100), ballot_size(0.15, 6)
    (29, 1)
    """
    return max(int(p > 0), int(Fraction(str(p)) * m + Fraction(1, 2)))


def mallows_dispersion(m: int, normalised: float) -> float:
    """The phi whose expected swap distance is this share of a uniform ranking's.

    prefsampling's own search for it cancels digits near 1, and then never ends.
    """
    # Slow to import, and only this model needs it.
    from scipy.optimize import brentq

    distances = np.arange(m)

    def excess(phi: float) -> float:
        odds = phi**distances
        return ((distances * odds).cumsum() / odds.cumsum()).sum() - normalised * m * (m - 1) / 4

    return float(brentq(excess, 0.0, 1.0))


def impartial(n: int, m: int, seed: int, p: float) -> Array:
    rng, matrix = np.random.default_rng(seed), np.empty((n, m), bool)
    for rows in _blocks(n, m):
        matrix[rows] = rng.random((len(rows), m)) <= p
    return matrix


def resampling(n: int, m: int, seed: int, p: float, phi: float, groups: int = 1) -> Array:
    size = min(ballot_size(p, m), m // groups)
    return _resample(np.random.default_rng(seed), n, m, float(p), float(phi), groups, size)


def check_groups(n: int, m: int, p: float, phi: float, groups: int) -> None:
    if groups > m:
        raise InputError(f"groups = {groups} is more than m = {m}; allowed: 1 to m")
    if Fraction(str(p)) * groups > 1:
        raise InputError(
            f"p = {p} and groups = {groups} cannot be disjoint; allowed: p * groups at most 1"
        )


def check_noise(n: int, m: int, p: float, phi: float) -> None:
    if m > NOISE_CANDIDATES:
        raise InputError(f"m = {m} is too large for this model; allowed: up to {NOISE_CANDIDATES}")


def noise(n: int, m: int, seed: int, p: float, phi: float) -> Array:
    size = ballot_size(p, m)
    odds = [
        math.comb(size, kept) * math.comb(m - size, added) * phi ** (size - kept + added)
        for kept in range(size + 1)
        for added in range(m - size + 1)
    ]
    return _add_noise(
        np.random.default_rng(seed), n, m, size, _cumulative(np.divide(odds, sum(odds)))
    )


def check_euclidean(n: int, m: int, radius: float, dimensions: int, space: str) -> None:
    check_limit("coordinates", (n + m) * dimensions)
    # Two points are this likely at most to lie within the radius along one axis.
    near = min(1, radius * (2 if space == "cube" else 4))
    check_limit("approvals", int(n * m * near**dimensions), "possible approvals")


def euclidean(n: int, m: int, seed: int, radius: float, dimensions: int, space: str) -> Array:
    # From an integer seed, prefsampling would put candidate j exactly on voter j.
    rng, shape = np.random.default_rng(seed), (n + m, dimensions)
    points = rng.random(shape) if space == "cube" else rng.normal(0.5, 0.15, shape)
    matrix = np.empty((n, m), bool)
    for rows in _blocks(n, m * dimensions):
        gaps = points[rows, None] - points[n:]
        distances = np.sqrt(np.einsum("vcd,vcd->vc", gaps, gaps))
        # The length of a single vector is rounded in its own way.
        for pair in map(tuple, np.argwhere(abs(distances - radius) <= radius * 1e-9)):
            distances[pair] = np.linalg.norm(gaps[pair])
        matrix[rows] = distances <= radius
    return matrix


def truncated_mallows(n: int, m: int, seed: int, p: float, phi: float) -> Array:
    """Each candidate in turn is inserted into the ranking of those before."""
    rng, dispersion = np.random.default_rng(seed), mallows_dispersion(m, phi)
    powers = np.array([dispersion**distance for distance in range(m)])
    matrix = np.empty((n, m), bool)
    for rows in _blocks(n, m):
        draws, places = rng.random((len(rows), m - 1)), np.zeros((m, len(rows)), np.int32)
        for candidate in range(1, m):
            odds = powers[candidate::-1].copy()
            place = _cumulative(odds / odds.sum()).searchsorted(draws[:, candidate - 1], "right")
            places[candidate] = place
            places[:candidate] += places[:candidate] >= places[candidate]
        matrix[rows] = ballot_size(p, m) > places.T
    return matrix


def _blocks(n: int, width: int) -> list[Array]:
    return np.array_split(np.arange(n), min(n, 1 + n * width // BLOCK_CELLS))


def _cumulative(chances: Array) -> Array:
    totals = chances.cumsum()
    return totals / totals[-1]


@kernel_with(lambda rng, n, m, *_: 3 * n * m)
def _resample(
    rng: np.random.Generator, n: int, m: int, p: float, phi: float, groups: int, size: int
) -> Array:
    matrix = np.empty((n, m), np.bool_)
    for voter in range(n):
        first = rng.integers(0, groups) * size
        for candidate in range(m):
            central = first <= candidate < first + size
            matrix[voter, candidate] = rng.random() <= p if rng.random() <= phi else central
    return matrix


@kernel_with(lambda rng, n, m, *_: 3 * n * m)
def _add_noise(rng: np.random.Generator, n: int, m: int, size: int, cumulative: Array) -> Array:
    matrix = np.zeros((n, m), np.bool_)
    for voter in range(n):
        kept, added = divmod(np.searchsorted(cumulative, rng.random(), "right"), m - size + 1)
        _mark_some(rng, matrix[voter, :size], kept)
        _mark_some(rng, matrix[voter, size:], added)
    return matrix


@step
def _mark_some(rng: np.random.Generator, cells: Array, count: int) -> None:
    """Floyd's sample, as NumPy's `choice` draws it, and then the numbers of its shuffle."""
    for last in range(len(cells) - count, len(cells)):
        drawn = rng.integers(0, last + 1)
        cells[last if cells[drawn] else drawn] = True
    for place in range(count, 1, -1):
        rng.integers(0, place)
