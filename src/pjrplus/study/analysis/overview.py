"""The table `overview`: each rule's mean of each quantity, for the whole study and each model."""

import math
from collections.abc import Iterator

import pandas as pd

from pjrplus.study.analysis import intervals
from pjrplus.study.analysis.sheet import POOLED, is_share
from pjrplus.study.storage.parquet import Row

COMMITTEE = ["model", "rule", "election_id"]


def overview_rows(
    thresholds: pd.DataFrame, paired: pd.DataFrame, measures: pd.DataFrame | None, confidence: float
) -> list[Row]:
    parts = [
        rows[COMMITTEE].assign(quantity=quantity, value=values.astype(float))
        for quantity, rows, values in _quantities(thresholds, paired, measures)
    ]
    values = pd.concat(parts).assign(left_out=lambda rows: rows["value"].isna())
    # An election counts once, since its committees for several k are not independent draws.
    by_election = values.groupby([*COMMITTEE, "quantity"], sort=False, as_index=False)
    elections = by_election.agg({"value": "mean", "left_out": "sum"})
    everything = pd.concat([elections.assign(model=POOLED), elections])
    models = [POOLED, *thresholds["model"].unique()]
    rules = list(thresholds["rule"].unique())
    rows = [
        {"model": model, "rule": rule, "quantity": quantity} | _estimate(quantity, own, confidence)
        for (model, rule, quantity), own in everything.groupby(
            ["model", "rule", "quantity"], sort=False
        )
    ]
    return sorted(rows, key=lambda row: (models.index(row["model"]), rules.index(row["rule"])))


def _quantities(
    thresholds: pd.DataFrame, paired: pd.DataFrame, measures: pd.DataFrame | None
) -> Iterator[tuple[str, pd.DataFrame, pd.Series]]:
    """Each one's name, its committees, and their values."""
    by_axiom = list(thresholds.groupby("axiom", sort=False))
    for axiom, rows in by_axiom:
        yield f"tau:{axiom}", rows, rows["tau"]
    for axiom, rows in by_axiom:
        # A verdict that bounds settled is left out too, since those are not a fair sample.
        yield f"satisfied:{axiom}", rows, rows["satisfied"].where(rows["tau"].notna())
    # The yardstick aims at PJR+ alone.
    if len(paired := paired[paired["axiom"] == "pjr+"]):
        case = ["election_id", "seats", "rule"]
        rows = thresholds[thresholds["axiom"] == "pjr+"].merge(paired[[*case, "gap"]], how="left")
        gaps = rows["gap"].dropna()
        yield "optimal", rows, (gaps <= 0).astype(float).reindex(rows.index)
        yield "distance", rows, rows["gap"]
    for name, rows in measures.groupby("measure", sort=False) if measures is not None else ():
        yield name, rows, rows["value"]


def _estimate(quantity: str, elections: pd.DataFrame, confidence: float) -> Row:
    values = [value for value in elections["value"].to_list() if not math.isnan(value)]
    row = {"elections": len(values), "left_out": int(elections["left_out"].to_numpy().sum())}
    if not values:
        return row
    if is_share(quantity):
        return row | intervals.share(sum(values), len(values), confidence).named("mean")
    least = 0 if quantity.startswith("tau:") else -math.inf
    return row | intervals.mean(values, confidence, least).named("mean")
