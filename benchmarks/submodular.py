"""The compiled Fujishige-Wolfe beside its NumPy peers."""

from fractions import Fraction
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks.elections import MODELS, sampled
from benchmarks.measure import header, ms, race, row, target
from pjrplus import Election, find_violation
from pjrplus.study.stages.warm_up import warm_up


def plain_verifier(election: Election, committee: tuple) -> bool:
    """Whether PJR+ holds, by Fujishige-Wolfe over the winners, in floats and with no proof."""
    matrix, k = election.to_matrix().toarray(), len(committee)
    won = np.isin(election.candidates, committee)
    winners, quota = matrix[:, won], election.n / k
    supporters = (winners[column] for column in matrix.T[~won])
    return not any(_dips(rows, quota) for rows in supporters if len(rows) >= quota)


def _dips(rows: np.ndarray, quota: float) -> bool:
    k, goal = rows.shape[1], (~rows.any(axis=1)).sum() - quota
    point, corral, shares = np.zeros(k), np.zeros((0, k)), np.zeros(0)
    while goal < 0:
        order = point.argsort()
        last = (rows[:, order] * np.arange(1, k + 1, dtype=np.int16)).max(axis=1)
        gains = quota - np.bincount(last, minlength=k + 1)[1:]
        if gains.cumsum().min() <= goal:
            break
        corral, shares = np.vstack([corral, gains[order.argsort()]]), np.append(shares, 0)
        while True:
            affine = np.linalg.solve(corral @ corral.T + 1, np.ones(len(corral)))
            affine /= affine.sum()
            if affine.min() >= 0:
                break
            steps = np.where(affine < 0, shares / np.maximum(shares - affine, 1e-300), np.inf)
            kept = np.arange(len(shares)) != steps.argmin()
            corral, shares = corral[kept], (shares + steps.min() * (affine - shares))[kept]
        shares, point = affine, affine @ corral
        if np.minimum(point, 0).sum() > goal:
            return False
    return True


def _verifier(method: str, election: Election, committee: tuple) -> bool:
    if method == "plain NumPy":
        return plain_verifier(election, committee)
    return find_violation(election, committee, alpha=Fraction(1), method=method) is None


def compiled() -> None:
    """one verification at alpha = 1, m = 60 and k = 10"""
    for method in ("sfm", "sfm-compiled", "sfm-seats"):
        warm_up(method)
    for method, peer, n in (
        ("sfm-compiled", "sfm", 300),
        ("sfm-seats", "plain NumPy", 300),
        ("sfm-seats", "plain NumPy", 3_000),
    ):
        header(f"n = {n:,}", f"{peer}, ms", f"{method}, ms", "ratio")
        ratios = []
        for model in MODELS:
            election, committee = sampled(model, n, 60, 10)
            calls = (partial(_verifier, name, committee=committee) for name in (peer, method))
            slow, fast = race(f"{model}, {method}", *calls, election)
            ratios.append(slow / fast)
            row(model, ms(slow), ms(fast), f"{ratios[-1]:.1f}")
        print()
        target("geometric mean", geometric_mean(ratios), at_least=2)
        print()
