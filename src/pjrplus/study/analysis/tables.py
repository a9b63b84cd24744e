"""Merge the batches into tidy tables, one cell at a time, in the config's order.

The order and the content depend on the config alone, never on how the work was batched.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

import yaml

from pjrplus.axioms import BASIC_AXIOMS
from pjrplus.errors import InputError
from pjrplus.exact import Number, from_text
from pjrplus.study.design.grid import RECORDED, Work, k_for, ks_for
from pjrplus.study.progress import log, progress
from pjrplus.study.stages.checks import check_order
from pjrplus.study.storage import columns
from pjrplus.study.storage.parquet import Row, package_versions
from pjrplus.study.storage.tables import Batches, Results, Rows, Tables

# What the tables take from the row that stores an election.
DESCRIPTION = ["election_id", "n_exact", "m", *columns.SHAPE, "budget_exact", "unreadable"]


def threshold_tables(
    results: Results, work: list[Work], ballots: Batches, scores: Rows, axioms: list[str]
) -> None:
    election_tables(results, work, ballots.rows(DESCRIPTION))
    threshold_table(results, work, scores, axioms)
    facts = {"config": json.loads(results.config), "versions": package_versions()}
    text = yaml.safe_dump(facts, sort_keys=False, default_flow_style=None, allow_unicode=True)
    results.write_text("provenance.yaml", text)


def election_tables(tables: Tables, work: list[Work], ballots: Iterable[Row]) -> None:
    stored, skipped = {row["election_id"]: row for row in ballots}, []
    for item in work:
        if reason := stored[item.election_ids[0]].get("unreadable"):
            if not item.skip_unreadable:
                raise InputError(f"{item.cell.source}: {reason}")
            skipped.append({"source": item.cell.source, "reason": reason})
    tables.write("skipped", columns.SKIPPED, [skipped])
    if skipped:
        log.warning("%d files cannot be read; the table `skipped` lists them", len(skipped))
    work = _readable(work, stored)
    tables.write("elections", _leading_columns(work) | columns.SHAPE, _elections(stored, work))


def threshold_table(tables: Tables, work: list[Work], scores: Rows, axioms: list[str]) -> None:
    about, timeouts = _about(tables), Counter[str]()
    work = _readable(work, about)
    cells = _by_cell(about, work, scores, "axiom")
    groups = (list(_thresholds(cell, axioms, timeouts)) for cell in cells)
    rules = {rule for item in work for rule in item.rules}
    optional = columns.optional_columns(False, any(item.has_costs for item in work), axioms, rules)
    tables.write("thresholds", _leading_columns(work) | columns.THRESHOLD | optional, groups)
    if not timeouts:
        raise InputError("no committee to score: every k exceeds m, and no file records one")
    for name, count in (+timeouts).items():
        log.warning("%s timed out on %d committees, which the averages leave out", name, count)


def measure_table(tables: Tables, work: list[Work], values: Rows, names: list[str]) -> None:
    undefined = Counter[str]()

    def rows(cell: list[dict[str, Row]]) -> list[Row]:
        own = [found[name] for found in cell for name in names]
        empty = (row for row in own if row["status"] == "ok" and row.get("value") is None)
        undefined.update(row["measure"] for row in empty)
        return own

    cells = _by_cell(_about(tables), work, values, "measure")
    tables.write("measures", _leading_columns(work) | columns.MEASURE, map(rows, cells))
    for name, count in undefined.items():
        log.warning("%s is undefined on %d committees, which the averages leave out", name, count)


def frontier_table(tables: Tables, work: list[Work], points: Rows) -> None:
    about = _about(tables)
    rows = [row for item in work for row in _by_size(about, item, points, "tau_exact")]
    tables.write("frontier", _leading_columns(work) | columns.FRONTIER, [rows])


def prevalence_table(
    tables: Tables, work: list[Work], ballots: Batches, shares: Rows, axioms: list[str]
) -> None:
    """It waits for no threshold, since a verdict may take far less time."""
    merge_prevalence(tables, work, ballots.rows(DESCRIPTION), shares, axioms)


def merge_prevalence(
    tables: Tables, work: list[Work], ballots: Iterable[Row], shares: Rows, axioms: list[str]
) -> None:
    stored = {row["election_id"]: row for row in ballots}
    work = _readable(work, stored)
    about = {row["election_id"]: row for rows in _elections(stored, work) for row in rows}
    rows = [row for item in work for row in _by_size(about, item, shares, "axiom", axioms)]
    tables.write("prevalence", _leading_columns(work) | columns.PREVALENCE, [rows])


def _about(tables: Tables) -> dict[str, Row]:
    return {row["election_id"]: row for row in tables.read("elections").to_pylist()}


def _readable(work: list[Work], rows: dict[str, Row]) -> list[Work]:
    readable = {name for name, row in rows.items() if not row.get("unreadable")}
    return [item for item in work if item.election_ids[0] in readable]


def _elections(stored: dict[str, Row], work: list[Work]) -> Iterator[list[Row]]:
    types = _parameter_types(work)

    def rows(item: Work) -> Iterator[Row]:
        cell = item.cell
        about = {"model": cell.model, "source": cell.source, "entry": item.pool()}
        for name, value in cell.parameters.items():
            about[name] = str(value) if types[name] == columns.TEXT else value
        for sample, election_id in enumerate(item.election_ids):
            row = stored[election_id]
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
    about: dict[str, Row], work: list[Work], scores: Rows, column: str
) -> Iterator[list[dict[str, Row]]]:
    """For each cell and each of its committees, the whole rows by their value in this column."""
    for item in progress(_readable(work, about), "merge"):
        m, has_costs, is_pooled = about[item.election_ids[0]]["m"], item.has_costs, item.pool()
        found = defaultdict[tuple, dict[str, Row]](dict)
        for row in scores.of(item.election_ids):
            name, rule = row["election_id"], row["rule"]
            k = None if has_costs or rule == RECORDED else row["k"]
            pool = {"entry": item.pool(k, m)} if is_pooled else {}
            found[name, k, rule][row[column]] = row | about[name] | pool
        tasks = dict.fromkeys((k_for(seats, m), rule) for seats, rule in item.tasks())
        # A file may have no recorded committee, or fewer than k candidates.
        keys = ((name, *task) for name, task in product(item.election_ids, tasks))
        yield [found[key] for key in keys if key in found]


def _by_size(
    about: dict[str, Row], item: Work, rows: Rows, column: str, order: list[str] | None = None
) -> Iterator[Row]:
    """For each election and k, a whole row for each value in this column, or for these values."""
    found = defaultdict[tuple[str, int], dict[str, Row]](dict)
    for row in rows.of(item.election_ids):
        found[row["election_id"], row["k"]][row[column]] = row
    for name in filter(about.__contains__, item.election_ids):
        for k in ks_for(item.seats, about[name]["m"]):
            if own := found.get((name, k)):
                yield from (about[name] | own[value] for value in order or own)


def _bounds(row: Row) -> tuple[str, tuple[Number, Number]] | None:
    least, most = (
        row.get("tau_exact") or row.get(f"tau_{end}_exact") for end in ("lower", "upper")
    )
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
