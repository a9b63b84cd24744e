"""The overview's pooled rows as a sheet of text, with a line for each rule, the fairest first."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pjrplus.axioms import AXIOMS
from pjrplus.study.design.settings import Labels, label_of
from pjrplus.study.storage.parquet import Row

POOLED = "all"
TERMINAL_WIDTH = 100


class Entry(NamedTuple):
    mean: str
    margin: str  # the longer side of the interval; empty if there is none


class Column(NamedTuple):
    group: str  # shared by its neighbours
    title: str
    entries: list[Entry]


class Sheet(NamedTuple):
    rules: list[str]  # their labels
    columns: list[Column]
    ranked_by: str  # the title of an axiom


def is_share(quantity: str) -> bool:
    return quantity == "optimal" or _axiom_of(quantity, "satisfied") is not None


def percent(share: float) -> int:
    """Rounded, but 100 only for all and 0 only for none."""
    return round(100 * share) if share in (0, 1) else min(max(round(100 * share), 1), 99)


def pooled_sheet(overview: list[Row], labels: Labels) -> Sheet:
    rows = {(row["rule"], row["quantity"]): row for row in overview if row["model"] == POOLED}
    quantities = list(dict.fromkeys(quantity for _, quantity in rows))
    leading = "tau:pjr+" if "tau:pjr+" in quantities else quantities[0]

    def rank(rule: str) -> float:
        tau = rows[rule, leading].get("mean")
        return math.inf if tau is None else tau

    rules = sorted(dict.fromkeys(rule for rule, _ in rows), key=rank)
    columns = [
        Column(*_titles(name, labels), _entries(name, [rows[rule, name] for rule in rules]))
        for name in quantities
    ]
    # Means over different elections must not pass for a fair comparison.
    counts = [rows[rule, leading]["elections"] for rule in rules]
    if len(set(counts)) > 1:
        columns.insert(0, Column("", "elections", [Entry(f"{count:,}", "") for count in counts]))
    names = [label_of(rule, labels) for rule in rules]
    return Sheet(names, columns, _titles(leading, labels)[1])


def notes(overview: list[Row], labels: Labels, confidence: float) -> Iterator[str]:
    """What a reader must know of the sheet, in sentences."""
    pooled = [row for row in overview if row["model"] == POOLED]
    most = max(row["elections"] for row in pooled)
    yield f"Means over {most:,} elections, with the margins of {100 * confidence:g}% intervals."
    if any(row["quantity"] == "optimal" for row in pooled):
        yield "`optimal` and `distance` set a committee's τ for PJR+ against the lowest one found."
    left_out: dict[str, int] = {}
    for row in (row for row in pooled if row["left_out"]):
        left_out[row["rule"]] = max(row["left_out"], left_out.get(row["rule"], 0))
    if left_out:
        counts = ", ".join(f"{label_of(rule, labels)} ({n:,})" for rule, n in left_out.items())
        yield f"The most committees left out of a mean, as late or undefined: {counts}."


def as_text(sheet: Sheet) -> list[str]:
    """In blocks that fit a terminal, each with all rules."""
    names = _padded(["", "rule", *sheet.rules], str.ljust)
    blocks = [names]
    for column in sheet.columns:
        cells = [f"{mean} ±{margin}" if margin else mean for mean, margin in column.entries]
        cells = _padded([column.group, column.title, *cells], str.rjust)
        if blocks[-1] is not names and len(blocks[-1][0]) + 2 + len(cells[0]) > TERMINAL_WIDTH:
            blocks.append(names)
        blocks[-1] = [f"{line}  {cell}" for line, cell in zip(blocks[-1], cells, strict=True)]
    return [line.rstrip() for block in blocks for line in ["", *filter(str.strip, block)]][1:]


def _padded(cells: list[str], justify: Callable[[str, int], str]) -> list[str]:
    width = max(map(len, cells))
    return [justify(cell, width) for cell in cells]


def _axiom_of(quantity: str, prefix: str) -> str | None:
    """A user's measure has a colon in its name too."""
    first, _, axiom = quantity.partition(":")
    return axiom if first == prefix and axiom in AXIOMS else None


def _titles(quantity: str, labels: Labels) -> tuple[str, str]:
    for prefix, group in (("tau", "mean τ"), ("satisfied", "% satisfy")):
        if axiom := _axiom_of(quantity, prefix):
            return group, AXIOMS[axiom].title
    return "", "% optimal" if quantity == "optimal" else label_of(quantity, labels)


def _entries(quantity: str, rows: list[Row]) -> list[Entry]:
    """A column has three digits in its largest mean."""
    means = [abs(row["mean"]) for row in rows if row.get("mean") is not None]
    largest = max(means, default=0)
    digits = math.floor(math.log10(largest)) if 0 < largest < math.inf else 0
    form = f",.{max(0, 2 - digits)}f" if -4 < digits < 8 else ".2e"
    if quantity.startswith("tau:") and digits == 0:
        form = ".3f"

    def entry(row: Row) -> Entry:
        if (mean := row.get("mean")) is None:
            return Entry("-", "")
        low, high = row["mean_low"], row["mean_high"]
        margin = None if low is None else max(mean - low, high - mean)
        if is_share(quantity):
            return Entry(str(percent(mean)), str(math.ceil(100 * (margin or 0))))
        return Entry(format(mean, form), "" if margin is None else format(margin, form))

    return list(map(entry, rows))
