"""The benchmark's elections, each with its sequential Phragmén committee."""

from functools import cache

import numpy as np
from scipy import sparse

from pjrplus import Election, elect
from pjrplus.study.design.models import sample_election

MODELS = {
    "impartial, p = 0.15": ("impartial", {"p": 0.15}),
    "impartial, p = 0.5": ("impartial", {"p": 0.5}),
    "resampling, p = 0.2, phi = 0.5": ("resampling", {"p": 0.2, "phi": 0.5}),
    "5 disjoint groups, phi = 0.25": ("disjoint-resampling", {"p": 0.2, "phi": 0.25, "groups": 5}),
    "Euclidean, radius 0.25": ("euclidean", {"radius": 0.25, "dimensions": 2, "space": "cube"}),
}
SPARSE, DENSE, RESAMPLING, _, EUCLIDEAN = MODELS

Case = tuple[Election, tuple]


def _with_committee(election: Election, k: int) -> Case:
    return election, elect(election, k, "seq-phragmen", engine="fast")


@cache
def sampled(model: str, n: int, m: int = 100, k: int = 20) -> Case:
    return _with_committee(sample_election(*MODELS[model], n, m, seed=n), k)


def large(model: str, n: int) -> Case:
    """The same distributions in NumPy, since prefsampling takes minutes at n = 1,000,000."""
    rng = np.random.default_rng(1)
    candidates = rng.random((100, 2))

    def block() -> np.ndarray:
        if model == SPARSE:
            return rng.random((10_000, 100)) < 0.15
        return np.linalg.norm(rng.random((10_000, 1, 2)) - candidates, axis=2) <= 0.25

    blocks = [sparse.csr_array(block()) for _ in range(n // 10_000)]
    return _with_committee(Election.from_matrix(sparse.vstack(blocks)), 20)


def polkadot_shaped(stakes: bool) -> Case:
    """1 to 16 approvals each, of Zipf-like popularity; stakes are log-uniform up to 1.5e17."""
    rng, n, m = np.random.default_rng(1), 48_000, 900
    popularity = 1 / (10 + rng.permutation(m))
    popularity /= popularity.sum()
    ballots = [rng.choice(m, size, False, popularity).tolist() for size in rng.integers(1, 17, n)]
    weights = (1.5e17 / 10 ** rng.uniform(0, 7, n)).astype(np.int64) if stakes else None
    return _with_committee(Election.from_ballots(ballots, range(m), weights), 300)
