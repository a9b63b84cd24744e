"""Summaries of the thresholds table: each rule on its own, and rules pair by pair."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np
from gmpy2 import mpq

from pjrplus.exact import Array
from pjrplus.study.analysis.bootstrap import Bootstrap, mean
from pjrplus.study.analysis.distances import distance_rows
from pjrplus.study.analysis.exports import write_latex
from pjrplus.study.design.grid import FILE, derive_seed
from pjrplus.study.design.settings import Summary
from pjrplus.study.progress import progress
from pjrplus.study.storage import columns
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, open_parquet, write_parquet

# (k, axiom) -> rule -> election -> row. Under costs k is None, as rules fund different numbers.
CellRows = dict[tuple[int | None, str], dict[str, dict[str, Row]]]


def summary_tables(
    thresholds: StrPath,
    summary: StrPath,
    comparisons: StrPath,
    distances: StrPath,
    latex: StrPath,
    settings: Summary,
    config: str,
) -> None:
    _write(thresholds, settings, summary, config, columns.SUMMARY, _summaries)
    _write(thresholds, settings, comparisons, config, columns.COMPARISON, _comparisons)
    write_parquet(distances, columns.DISTANCE, [list(distance_rows(thresholds, settings))], config)
    write_latex(summary, latex)


def _write(
    thresholds: StrPath,
    settings: Summary,
    output: StrPath,
    config: str,
    own_columns: Row,
    describe: Callable[[CellRows, Bootstrap], Iterator[Row]],
) -> None:
    file = open_parquet(thresholds)
    names = file.schema_arrow.names
    has_costs = "spent_exact" in names[names.index("committee") :]
    # The columns up to m describe a cell.
    leading = {name: file.schema_arrow.field(name).type for name in names[1 : names.index("m") + 1]}

    def describe_cell(index: int) -> list[Row]:
        group = file.read_row_group(index)
        (first,) = group.slice(0, 1).to_pylist()
        in_money = has_costs and first["budget"] is not None
        cell: CellRows = defaultdict(lambda: defaultdict(dict))
        wanted = ["election_id", "k", "axiom", "rule", "tau", "tau_exact", "satisfied"]
        for row in group.select(wanted).to_pylist():
            by_rule = cell[None if in_money else row["k"], row["axiom"]]
            by_rule[row["rule"]][row["election_id"]] = row
        if first["model"] == FILE and first.get("entry"):
            first |= {"source": first["entry"], "n": None, "n_exact": None, "m": None}
        bootstrap = Bootstrap(derive_seed(first["seed"]), settings.resamples, settings.confidence)
        about = {name: first[name] for name in leading}
        return [about | row for row in describe(cell, bootstrap)]

    cells = progress(range(file.num_row_groups), "summarising")
    write_parquet(output, leading | own_columns, map(describe_cell, cells), config)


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
            row |= {
                "a_lower": sum(gap < 0 for gap in gaps),
                "b_lower": sum(gap > 0 for gap in gaps),
            }
            row["equal"] = gaps.count(0)
            if gaps:
                (triple,) = bootstrap.estimates(np.array(gaps, float), mean)
                row["difference"], row["difference_low"], row["difference_high"] = triple
            yield row
