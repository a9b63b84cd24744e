"""The summaries: each rule and each pair of rules by cell, and then pooled."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from gmpy2 import mpq

from pjrplus.study.analysis import intervals
from pjrplus.study.analysis.distances import against_yardstick, distance_rows, with_seats
from pjrplus.study.analysis.latex import overview_latex, summary_latex
from pjrplus.study.analysis.overview import COMMITTEE, overview_rows
from pjrplus.study.analysis.sheet import notes, pooled_sheet
from pjrplus.study.design.grid import FILE, Summarised, Work, summarised
from pjrplus.study.design.settings import Labels
from pjrplus.study.progress import progress
from pjrplus.study.storage import columns
from pjrplus.study.storage.parquet import Row
from pjrplus.study.storage.tables import Tables

# (k, axiom) -> rule -> election -> row. Under costs k is None, as rules fund different numbers.
CellRows = dict[tuple[int | None, str], dict[str, dict[str, Row]]]


def summary_tables(
    tables: Tables,
    work: list[Work],
    yardstick: str | None,
    has_measures: bool,
    confidence: float,
    labels: Labels,
) -> None:
    _by_cell(tables, work, confidence, labels)
    needed = [*COMMITTEE, "k", "budget", "axiom", "tau", "tau_exact", "satisfied", "proved"]
    thresholds = with_seats(tables.frame("thresholds", needed))
    paired = against_yardstick(thresholds, yardstick)
    distances = list(distance_rows(paired, yardstick, confidence))
    tables.write("distances", columns.DISTANCE, [distances])
    measures = tables.frame("measures", [*COMMITTEE, "measure", "value"]) if has_measures else None
    overview = overview_rows(thresholds, paired, measures, confidence)
    tables.write("overview", columns.OVERVIEW, [overview])
    latex = overview_latex(pooled_sheet(overview, labels), notes(overview, labels, confidence))
    tables.write_text("overview.tex", latex)


def _by_cell(tables: Tables, work: list[Work], confidence: float, labels: Labels) -> None:
    elections = tables.read("elections")
    names = elections.column_names
    # The columns up to m describe a cell.
    leading = {name: elections[name].type for name in names[1 : names.index("m") + 1]}
    summaries, pairs = [], []
    for first, cell in _cells(tables, summarised(work)):
        about = {name: first[name] for name in leading}
        summaries.append([about | row for row in _summaries(cell, confidence)])
        pairs.append([about | row for row in _comparisons(cell, confidence)])
    tables.write("summary", leading | columns.SUMMARY, summaries)
    tables.write("comparisons", leading | columns.COMPARISON, pairs)
    tables.write_text("summary.tex", summary_latex(summaries, labels))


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


def _summaries(cell: CellRows, confidence: float) -> Iterator[Row]:
    for (k, axiom), by_rule in cell.items():
        for rule, rows in by_rule.items():
            done = [row for row in rows.values() if row["tau"] is not None]
            summary: Row = {"k": k, "rule": rule, "axiom": axiom}
            summary |= {"elections": len(done), "timeouts": len(rows) - len(done)}
            if done:
                taus = sorted(row["tau"] for row in done)
                summary |= intervals.mean(taus, confidence, least=0).named("mean")
                for name, level in columns.QUANTILES.items():
                    summary |= intervals.quantile(taus, level, confidence).named(name)
                satisfied = sum(row["satisfied"] for row in done)
                summary |= intervals.share(satisfied, len(done), confidence).named("satisfied")
            yield summary


def _comparisons(cell: CellRows, confidence: float) -> Iterator[Row]:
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
                row |= intervals.mean(list(map(float, gaps)), confidence).named("difference")
            yield row
