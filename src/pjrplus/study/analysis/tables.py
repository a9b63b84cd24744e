"""Merge the batches into tidy tables, one cell at a time, in the config's order.

The order and the content depend on the config alone, never on how the work was batched.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any

import pyarrow.compute as pc

from pjrplus.axioms import BASIC_AXIOMS
from pjrplus.errors import InputError
from pjrplus.exact import Number, from_text
from pjrplus.study.analysis.exports import write_provenance
from pjrplus.study.design.grid import OWN_SIZE, RECORDED, Work
from pjrplus.study.progress import log, progress
from pjrplus.study.stages.checks import check_order
from pjrplus.study.storage import columns
from pjrplus.study.storage.parquet import (
    Batches,
    Results,
    Row,
    current_rows,
    read_current,
    read_rows,
    read_table,
)


def threshold_tables(
    results: Results, work: list[Work], ballots: Batches, batches: Batches, axioms: list[str]
) -> None:
    """Each cell becomes one row group, so that the summaries need not read the whole table."""
    stored, timeouts = _stored(ballots), Counter[str]()
    work = _without_unreadable(results, work, stored)
    results.write("elections", _leading_columns(work) | columns.SHAPE, _elections(stored, work))
    cells = _by_cell(results, work, batches, "axiom")
    groups = (list(_thresholds(cell, axioms, timeouts)) for cell in cells)
    rules = {rule for item in work for rule in item.rules}
    optional = columns.optional_columns(False, any(item.has_costs for item in work), axioms, rules)
    results.write("thresholds", _leading_columns(work) | columns.THRESHOLD | optional, groups)
    if not timeouts:
        raise InputError("no committee to score: every k exceeds m, and no file records one")
    for name, count in (+timeouts).items():
        log.warning("%s timed out on %d committees, which the averages leave out", name, count)
    write_provenance(results)


def prevalence_table(
    results: Results, work: list[Work], ballots: Batches, batches: Batches, axioms: list[str]
) -> None:
    """It waits for no threshold, since a verdict may take far less time."""
    stored = _stored(ballots)
    work = [item for item in work if not stored[item.cell.election_id(0)].get("unreadable")]
    about = {row["election_id"]: row for rows in _elections(stored, work) for row in rows}
    found = {(row["election_id"], row["k"], row["axiom"]): row for row in current_rows(batches)}
    keys = (key for item in work for key in product(item.election_ids(), item.ks, axioms))
    rows = [about[key[0]] | found[key] for key in keys if key in found]
    results.write("prevalence", _leading_columns(work) | columns.PREVALENCE, [rows])


def measure_table(results: Results, work: list[Work], batches: Batches, names: list[str]) -> None:
    cells = _by_cell(results, work, batches, "measure")
    groups = ([found[name] for found in cell for name in names] for cell in cells)
    results.write("measures", _leading_columns(work) | columns.MEASURE, groups)


def frontier_table(results: Results, work: list[Work], batches: Batches) -> None:
    about = {row["election_id"]: row for row in read_rows(results.table("elections"))}
    points = defaultdict(list)
    for row in current_rows(batches):
        points[row["election_id"], row["k"]].append(row)
    keys = (key for item in work for key in product(item.election_ids(), item.ks))
    rows = [about[key[0]] | row for key in keys for row in points[key]]
    results.write("frontier", _leading_columns(work) | columns.FRONTIER, [rows])


def _stored(ballots: Batches) -> dict[str, Row]:
    wanted = ["election_id", "n_exact", "m", *columns.SHAPE, "budget_exact", "unreadable"]
    return {row["election_id"]: row for row in current_rows(ballots, wanted)}


def _without_unreadable(results: Results, work: list[Work], stored: dict[str, Row]) -> list[Work]:
    readable, skipped = [], []
    for item in work:
        if not (reason := stored[item.cell.election_id(0)].get("unreadable")):
            readable.append(item)
        elif item.skip_unreadable:
            skipped.append({"source": item.cell.source, "reason": reason})
        else:
            raise InputError(f"{item.cell.source}: {reason}")
    results.write("skipped", columns.SKIPPED, [skipped])
    if skipped:
        log.warning("%d files cannot be read; see %s", len(skipped), results.table("skipped"))
    return readable


def _elections(stored: dict[str, Row], work: list[Work]) -> Iterator[list[Row]]:
    types = _parameter_types(work)

    def rows(item: Work) -> Iterator[Row]:
        cell = item.cell
        about = {"model": cell.model, "source": cell.source, "entry": item.pool()}
        for name, value in cell.parameters.items():
            about[name] = str(value) if types[name] == columns.TEXT else value
        for sample in range(item.samples):
            row = stored[cell.election_id(sample)]
            n = columns.if_fits(from_text(row["n_exact"]))
            if item.has_costs:
                row |= columns.float_and_exact("budget", from_text(row["budget_exact"]))
            yield row | about | {"n": n, "sample": sample, "seed": cell.seed(sample)}

    return (list(rows(item)) for item in work)


def _thresholds(cell: list[dict[str, Row]], axioms: list[str], timeouts: Counter) -> Iterator[Row]:
    further = not set(axioms) <= set(BASIC_AXIOMS)
    for found in cell:
        scored = [found[axiom] for axiom in axioms]
        if further:
            check_order(scored[0], dict(filter(None, map(_bounds, found.values()))))
        timeouts[scored[0]["rule"]] += scored[0]["committee"] is None
        timeouts.update(row["axiom"] for row in scored if row.get("tau_lower_exact"))
        yield from scored


def _by_cell(
    results: Results, work: list[Work], batches: Batches, column: str
) -> Iterator[list[dict[str, Row]]]:
    """For each cell and each of its committees, the whole rows by their value in this column."""
    about = {row["election_id"]: row for row in read_rows(results.table("elections"))}
    holders = defaultdict(list)
    for path in batches:
        for election_id in read_table(path, ["election_id"])[0].unique().to_pylist():
            holders[election_id].append(path)
    # Neighbouring cells lie in the same few batches.
    read = lru_cache(16)(lambda path: read_current(path, batches[path]))
    for item in progress(work, "merging"):
        ids, found = item.election_ids(), defaultdict[tuple, dict[str, Row]](dict)
        for path in sorted({path for election_id in ids for path in holders[election_id]}):
            for row in read(path).filter(pc.field("election_id").isin(ids)).to_pylist():
                name, rule = row["election_id"], row["rule"]
                k = OWN_SIZE if rule == RECORDED or item.has_costs else row["k"]
                pool = {"entry": item.pool(k)} if item.pool() else {}
                found[name, k, rule][row[column]] = row | about[name] | pool
        # A file may have no recorded committee, or fewer than k candidates.
        keys = ((name, *task) for name in ids for task in item.tasks())
        yield [found[key] for key in keys if key in found]


def _bounds(row: Row) -> tuple[str, tuple[Number, Number]] | None:
    least, most = (row["tau_exact"] or row.get(f"tau_{end}_exact") for end in ("lower", "upper"))
    return (row["axiom"], (from_text(least), from_text(most))) if least and most else None


def _parameter_types(work: list[Work]) -> dict[str, Any]:
    seen = defaultdict(set)
    for item in work:
        for name, value in item.cell.parameters.items():
            seen[name].add(type(value))
    by_types = (({int}, columns.WHOLE), ({int, float}, columns.REAL), ({bool}, columns.FLAG))
    return {
        name: next((column for allowed, column in by_types if seen[name] <= allowed), columns.TEXT)
        for name in sorted(seen)
    }


def _leading_columns(work: list[Work]) -> dict[str, Any]:
    entry = columns.ENTRY if any(item.pool() for item in work) else {}
    budget = columns.BUDGET if any(item.has_costs for item in work) else {}
    return columns.SOURCE | entry | _parameter_types(work) | columns.ELECTION | budget
