"""Summaries of the thresholds table: each rule on its own, and rules pair by pair."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from gmpy2 import mpq

from pjrplus.exact import Array
from pjrplus.study.analysis.bootstrap import Bootstrap, mean
from pjrplus.study.analysis.distances import distance_rows
from pjrplus.study.analysis.exports import summary_latex
from pjrplus.study.design.grid import FILE, Summarised, Work, derive_seed, summarised
from pjrplus.study.design.settings import Summary
from pjrplus.study.progress import progress
from pjrplus.study.storage import columns
from pjrplus.study.storage.parquet import Row
from pjrplus.study.storage.tables import Tables

# (k, axiom) -> rule -> election -> row. Under costs k is None, as rules fund different numbers.
CellRows = dict[tuple[int | None, str], dict[str, dict[str, Row]]]


def summary_tables(
    tables: Tables, work: list[Work], yardstick: str | None, settings: Summary
) -> None:
    elections = tables.read("elections")
    names = elections.column_names
    # The columns up to m describe a cell.
    leading = {name: elections[name].type for name in names[1 : names.index("m") + 1]}
    summaries, pairs = [], []
    for first, cell in _cells(tables, summarised(work)):
        about, seed = {name: first[name] for name in leading}, derive_seed(first["seed"])
        bootstrap = Bootstrap(seed, settings.resamples, settings.confidence)
        summaries.append([about | row for row in _summaries(cell, bootstrap)])
        pairs.append([about | row for row in _comparisons(cell, bootstrap)])
    tables.write("summary", leading | columns.SUMMARY, summaries)
    tables.write("comparisons", leading | columns.COMPARISON, pairs)
    tables.write("distances", columns.DISTANCE, [list(distance_rows(tables, yardstick, settings))])
    tables.write_text("summary.tex", summary_latex(summaries))


def _cells(tables: Tables, cells: list[Summarised]) -> Iterator[tuple[Row, CellRows]]:
    """The rows that are summarised together, and a row that describes them."""
    about = {row["election_id"]: row for row in tables.read("elections").to_pylist()}
    needed = ["election_id", "m", "k", "axiom", "rule", "tau", "tau_exact", "satisfied"]
    table = tables.read("thresholds", needed)
    positions = table.select(["election_id"]).to_pandas().groupby("election_id").indices
    for wanted in progress(cells, "summarise"):
        if not (own := sorted(at for name in wanted.seats for at in positions.get(name, ()))):
            continue
        rows = table.take(own).to_pylist()
        first, cell = about[rows[0]["election_id"]], CellRows()
        for row in rows:
            if wanted.holds(name := row["election_id"], row["m"], row["k"], row["rule"]):
                k = row["k"] if wanted.is_by_k(name) else None
                cell.setdefault((k, row["axiom"]), defaultdict(dict))[row["rule"]][name] = row
        if first["model"] == FILE:
            first = first | {"source": wanted.name, "entry": wanted.name if wanted.pooled else None}
        yield (first | dict.fromkeys(["n", "n_exact", "m"]) if wanted.pooled else first), cell


def _mean_and_quantiles(samples: Array) -> Array:
    quantiles = np.quantile(samples, list(columns.QUANTILES.values()), axis=1)
    return np.vstack([mean(samples), quantiles])


def _summaries(cell: CellRows, bootstrap: Bootstrap) -> Iterator[Row]:
    for (k, axiom), by_rule in cell.items():
        for rule, rows in by_rule.items():
            done = [row for row in rows.values() if row["tau"] is not None]
            summary: Row = {"k": k, "rule": rule, "axiom": axiom}
            summary |= {"elections": len(done), "timeouts": len(rows) - len(done)}
            if done:
                taus = np.array([row["tau"] for row in done])
                triples = bootstrap.estimates(taus, _mean_and_quantiles)
                triples.append(bootstrap.share(sum(row["satisfied"] for row in done), len(done)))
                values = (value for triple in triples for value in triple)
                summary |= dict(zip(columns.ESTIMATES, values, strict=True))
            yield summary


def _comparisons(cell: CellRows, bootstrap: Bootstrap) -> Iterator[Row]:
    for (k, axiom), by_rule in cell.items():
        exact = {
            rule: {name: row["tau_exact"] and mpq(row["tau_exact"]) for name, row in rows.items()}
            for rule, rows in by_rule.items()
        }
        # Sorted by name, so that adding a rule changes no old pair.
        for rule_a, rule_b in combinations(sorted(exact), 2):
            ours, theirs = exact[rule_a], exact[rule_b]
            pairs = [(ours[name], theirs[name]) for name in ours if name in theirs]
            gaps = [a - b for a, b in pairs if a is not None and b is not None]
            row: Row = {"k": k, "axiom": axiom, "rule_a": rule_a, "rule_b": rule_b}
            row |= {"elections": len(gaps), "left_out": len(pairs) - len(gaps)}
            row |= {"a_lower": sum(gap < 0 for gap in gaps), "equal": gaps.count(0)}
            row["b_lower"] = sum(gap > 0 for gap in gaps)
            if gaps:
                (triple,) = bootstrap.estimates(np.array(gaps, float), mean)
                row["difference"], row["difference_low"], row["difference_high"] = triple
            yield row
