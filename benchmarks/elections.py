"""The benchmark's elections, each with its sequential Phragmén committee."""

from functools import cache

import numpy as np

from pjrplus import Election, elect
from pjrplus.models import sample_election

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


def large_committees() -> dict[str, Case]:
    sizes = {SPARSE: (5_000, 600, 200), DENSE: (5_000, 600, 200), RESAMPLING: (10_000, 500, 100)}
    return {f"{model}, at {size}": sampled(model, *size) for model, size in sizes.items()}


@cache
def polkadot_shaped(stakes: bool) -> Case:
    """1 to 16 approvals each, of Zipf-like popularity; stakes are log-uniform up to 1.5e17."""
    rng, n, m = np.random.default_rng(1), 48_000, 900
    popularity = 1 / (10 + rng.permutation(m))
    popularity /= popularity.sum()
    ballots = [rng.choice(m, size, False, popularity).tolist() for size in rng.integers(1, 17, n)]
    weights = (1.5e17 / 10 ** rng.uniform(0, 7, n)).astype(np.int64) if stakes else None
    return _with_committee(Election.from_ballots(ballots, range(m), weights), 300)
