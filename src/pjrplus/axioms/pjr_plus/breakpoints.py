"""The paper's set R(n, k), held as ratios j/h = alpha * n / k with j in [n] and h in [k].

Weights make n far too large to list the set, so each function here walks the k denominators.
"""

from fractions import Fraction


def round_up(ratio: Fraction, n: int, k: int, strictly: bool = False) -> Fraction | None:
    """The smallest member at or above a positive `ratio`, or strictly above it, if there is one.

    >>> round_up(Fraction(7, 5), n=4, k=2)
    Fraction(3, 2)
    """
    top, bottom = ratio.numerator, ratio.denominator
    if not strictly and top <= n and bottom <= k:
        return ratio
    best_j, best_h = 1, 0
    for h in range(1, k + 1):
        j = (top * h - (not strictly)) // bottom + 1
        if j <= n and j * best_h < best_j * h:
            best_j, best_h = j, h
    return Fraction(best_j, best_h) if best_h else None


def just_below(ratio: Fraction, k: int) -> tuple[int, int]:
    """The largest j/h below `ratio` with h in [k]. A group beats it iff it reaches `ratio`."""
    top, bottom = ratio.numerator, ratio.denominator
    best_j, best_h = 0, 1
    for h in range(1, k + 1):
        j = (top * h - 1) // bottom
        if j * best_h > best_j * h:
            best_j, best_h = j, h
    return best_j, best_h


def middle(low: Fraction, high: Fraction, n: int, k: int) -> Fraction | None:
    """A member strictly between the two that about halves those members, if there is one.

    It is the weighted median of each denominator's median, so either side has at least a quarter.
    """
    medians = []
    for h in range(1, k + 1):
        first = low.numerator * h // low.denominator + 1
        last = min(n, (high.numerator * h - 1) // high.denominator)
        if first <= last:
            medians.append((Fraction((first + last) // 2, h), last - first + 1))
    remaining = sum(count for _, count in medians)
    for median, count in sorted(medians):
        remaining -= 2 * count
        if remaining <= 0:
            return median
    return None
