"""Intervals over elections."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from pjrplus.exact import Array


def mean(samples: Array) -> Array:
    return samples.mean(axis=1)[None]


class Bootstrap:
    """Percentile intervals over a cell's elections. The seed depends on that cell alone."""

    def __init__(self, seed: int, resamples: int, confidence: float) -> None:
        self.seed, self.resamples = seed, resamples
        self.tails = np.array([1 - confidence, 1 + confidence]) / 2
        self._draws: dict[int, Array] = {}

    def estimates(self, values: Array, statistics: Callable[[Array], Array]) -> list[list]:
        """[estimate, low, high] for each statistic. One election gives no interval."""
        size = len(values)
        point = statistics(values[None])[:, 0]
        if size < 2:
            return [[estimate, None, None] for estimate in point]
        if size not in self._draws:
            rng = np.random.default_rng([self.seed, size])
            self._draws[size] = rng.integers(size, size=(self.resamples, size))
        ends = np.quantile(statistics(values[self._draws[size]]), self.tails, axis=1)
        return np.column_stack([point, *ends]).tolist()

    def share(self, count: int, size: int) -> list[float]:
        """Wilson's interval, since a bootstrap of a share of 0 or 1 has no width."""
        z = ndtri(self.tails[1])
        centre, spread = count + z * z / 2, z * np.sqrt(count * (size - count) / size + z * z / 4)
        share, divisor = count / size, size + z * z
        low, high = (centre - spread) / divisor, (centre + spread) / divisor
        return [share, float(np.clip(low, 0, share)), float(np.clip(high, share, 1))]
