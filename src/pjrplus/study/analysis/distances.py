"""Each rule's paired distance from the yardstick, pooled over a model's sizes and parameters."""

from collections.abc import Iterator

from gmpy2 import mpq

from pjrplus.rules import RULES
from pjrplus.study.analysis.bootstrap import Bootstrap, mean
from pjrplus.study.design.grid import derive_seed
from pjrplus.study.design.settings import Summary
from pjrplus.study.storage.parquet import Row
from pjrplus.study.storage.tables import Tables


def distance_rows(tables: Tables, rule: str | None, settings: Summary) -> Iterator[Row]:
    proved = ["proved"] if rule and RULES[rule].proof else []
    pair, group = ["election_id", "k", "axiom"], ["model", "rule", "axiom"]
    rows = tables.frame("thresholds", [*pair, "model", "rule", "tau", "tau_exact", *proved])
    rows = rows.dropna(subset="tau_exact")
    yardstick = rows[rows["rule"] == rule].drop(columns=["model", "rule"])
    paired = rows[rows["rule"] != rule].merge(yardstick, on=pair, suffixes=("", "_best"))
    for key, own in paired.groupby(group, sort=False):
        gaps = own["tau_exact"].map(mpq) - own["tau_exact_best"].map(mpq)
        # One value an election, since its committees for several k are not independent draws.
        own = own.assign(gap=gaps.astype(float))
        means = own.groupby("election_id")[["gap", "tau_best"]].mean()
        bootstrap = Bootstrap(derive_seed(key[0]), settings.resamples, settings.confidence)
        ((distance, low, high),) = bootstrap.estimates(means["gap"].to_numpy(), mean)
        yield dict(zip(group, key, strict=True)) | {
            "elections": len(means),
            "committees": len(gaps),
            "lower": sum(gaps < 0),
            "equal": sum(gaps == 0),
            "yardstick": means["tau_best"].mean(),
            "yardstick_rule": rule,
            "proved": own["proved_best"].mean() if proved else None,
            "distance": distance,
            "distance_low": low,
            "distance_high": high,
        }
