"""The paper's set R(n, k), held as ratios j/h = alpha * n / k with j in [n] and h in [k].

Weights make n far too large to list the set, and under costs the highest level takes k's place.
"""

from fractions import Fraction


def round_down(ratio: Fraction, n: int, k: int, strictly: bool = False) -> tuple[int, int]:
    """The largest (j, h) at or below `ratio`, or strictly below it; (0, 1) if no member is.

    A group beats the one strictly below exactly when it reaches `ratio`.

    >>> round_down(Fraction(7, 5), n=4, k=3)
    (4, 3)
    """
    top, bottom = ratio.numerator, ratio.denominator
    # Descend the Stern-Brocot tree, each straight run in one step, until a bound stops both ends.
    j, h, upper_j, upper_h = 0, 1, 1, 0
    while True:
        below, above = top * h - bottom * j, bottom * upper_j - top * upper_h
        rise = (below - strictly) // above if above else n
        rise = min(rise, (n - j) // upper_j, (k - h) // upper_h if upper_h else n)
        j, h, below = j + rise * upper_j, h + rise * upper_h, below - rise * above
        fall = (above - (not strictly)) // below if below else k
        fall = min(fall, (k - upper_h) // h, (n - upper_j) // j if j else k)
        if fall == 0:
            return j, h
        upper_j, upper_h = upper_j + fall * j, upper_h + fall * h


def round_up(ratio: Fraction, n: int, k: int, strictly: bool = False) -> Fraction | None:
    """The smallest member at or above a positive `ratio`, or strictly above it, if there is one.

    >>> round_up(Fraction(7, 5), n=4, k=2)
    Fraction(3, 2)
    """
    h, j = round_down(1 / ratio, k, n, strictly)
    return Fraction(j, h) if h else None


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
