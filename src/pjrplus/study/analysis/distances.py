"""Each rule's paired distance from the yardstick, pooled over a model's sizes and parameters."""

from collections.abc import Iterator

import pandas as pd
from gmpy2 import mpq

from pjrplus.study.analysis import intervals
from pjrplus.study.storage.parquet import Row

# What makes committees comparable. `with_seats` adds the second.
CASE = ["election_id", "seats"]


def with_seats(rows: pd.DataFrame) -> pd.DataFrame:
    """`seats` is k, or 0 under costs, where each rule funds its own number of projects."""
    seats = rows["k"].where(rows["budget"].isna(), 0) if "budget" in rows else rows["k"]
    return rows.assign(seats=seats)


def against_yardstick(thresholds: pd.DataFrame, rule: str | None) -> pd.DataFrame:
    """The finished rows with the yardstick's beside them, as `_best`, and their exact `gap`."""
    rows, pair = thresholds.dropna(subset="tau_exact"), [*CASE, "axiom"]
    best = rows[rows["rule"] == rule].filter([*pair, "tau", "tau_exact", "proved"])
    paired = rows.merge(best.drop_duplicates(pair), on=pair, suffixes=("", "_best"))
    taus = zip(paired["tau_exact"], paired["tau_exact_best"], strict=True)
    return paired.assign(gap=pd.Series([mpq(own) - mpq(best) for own, best in taus], dtype=object))


def distance_rows(paired: pd.DataFrame, rule: str | None, confidence: float) -> Iterator[Row]:
    group = ["model", "rule", "axiom"]
    for key, own in paired[paired["rule"] != rule].groupby(group, sort=False):
        gaps = own["gap"].to_list()
        # One value an election, since its committees for several k are not independent draws.
        means = own[["gap", "tau_best"]].astype(float).groupby(own["election_id"]).mean()
        proofs = own["proved_best"].dropna() if "proved_best" in own else []
        yield dict(zip(group, key, strict=True)) | {
            "elections": len(means),
            "committees": len(gaps),
            "lower": sum(gap < 0 for gap in gaps),
            "equal": gaps.count(0),
            "yardstick": means["tau_best"].mean(),
            "yardstick_rule": rule,
            "proved": sum(proofs) / len(proofs) if len(proofs) else None,
            **intervals.mean(means["gap"].to_list(), confidence).named("distance"),
        }
