"""The answer to the paper's question in words: whether the cut or SFM is faster, as n grows."""

from collections import defaultdict
from itertools import groupby
from statistics import geometric_mean

from pjrplus.study.design.settings import CASES, Timing
from pjrplus.study.storage.parquet import Row

# Nearer than this factor, noise alone could name the winner.
CLEAR_LEAD = 1.1


def leading_case(timing: Timing) -> str:
    return next(case for case in CASES if case in timing.cases)


def verdicts(races: list[Row], timing: Timing) -> dict[str, str]:
    """For each question, on the sizes at which both methods finished on every model."""
    sweep, case = timing.sweeps()["n"], leading_case(timing)
    ratios: dict[str, dict[int, list]] = defaultdict(lambda: defaultdict(list))
    for row in races:
        if row["case"] == case and (row["n"], row["m"], row["k"]) in sweep:
            ratios[row["question"]][row["n"]].append(row.get("ratio"))
    return {
        question: _in_words({n: geometric_mean(own[n]) for n in sorted(own) if all(own[n])})
        for question, own in ratios.items()
    }


def _in_words(ratio_at: dict[int, float]) -> str:
    """A ratio is the time of SFM over that of the cut."""

    def winner(n: int) -> str:
        if 1 / CLEAR_LEAD < ratio_at[n] < CLEAR_LEAD:
            return "they tie"
        return "the cut is faster" if ratio_at[n] > 1 else "SFM is faster"

    parts = []
    for words, own in groupby(ratio_at, winner):
        first, *rest = own
        sizes = f"from n = {first:,} to {rest[-1]:,}" if rest else f"at n = {first:,}"
        parts.append(f"{words} {sizes}")
    return "; ".join(parts) or "at no size did both finish"
