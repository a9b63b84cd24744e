"""Notes on the columns that are left out, and on rows that perhaps should be."""

import re

from pjrplus.formats.source import advice, option
from pjrplus.formats.tables.guess.columns import Columns
from pjrplus.formats.tables.guess.words import MARKS, NO, is_about_voters, plain_name
from pjrplus.formats.tables.layout import Layout, Table
from pjrplus.text import listed

NO_BALLOT = re.compile(r"\b(preview|spam|test|invalid|spoil(t|ed))\b")
WEIGHT = re.compile(r"[0-9.,']*[0-9](e[-+]?[0-9]+)?")
COMPLETION = {"finished", "complete", "completed", "valid"}
# A column that sorts the rows has at most this many values.
FEW_VALUES = 6


def note_left_out(layout: Layout, columns: Columns) -> None:
    """The user knows of those that an option leaves out by name."""
    table, known = layout.table, {*layout.used, *columns.given}
    left = [at for at in range(len(table.header)) if at not in known and any(table.values[at])]
    guessed = {at for role in ("text", "marks", "spare") for at in columns.having[role]}
    names = {name.casefold() for name in layout.candidates}

    def may_vote(values: set[str]) -> bool:
        parts = (part.strip() for value in values for part in re.split("[;,|\n]", value))
        return (
            values <= MARKS
            or any(map(layout.approves, values - MARKS))
            or any(p in names for p in parts)
        )

    own = [at for at in left if at not in table.metadata]
    weights = [
        at for at in own if _may_weigh(table.values[at]) and not is_about_voters(table.header[at])
    ]
    unused = [at for at in own if at in guessed or at in weights or may_vote(table.values[at])]
    if unused:
        shown = ", ".join(table.header[at] or f"column {at + 1}" for at in unused)
        remedy = ""
        if weights and layout.weight is None:
            (name, *others) = table.names(weights)
            flag = option("weight_column") if others or not name else advice(weight_column=name)
            remedy = f". If {' or '.join(map(repr, [name, *others]))} holds weights, give {flag}"
        table.note(f"these columns are not used: {shown}{remedy}")
    sorting = [at for at in left if table.header[at] and len(table.values[at]) <= FEW_VALUES]
    _note_rows_to_filter(table, sorting)


def _may_weigh(values: set[str]) -> bool:
    """Equal weights would change nothing, and numbers that just count up are those of the rows."""
    numbers = {value.replace(" ", "") for value in values - {""}}
    if values <= MARKS or len(numbers) < 2 or not all(map(WEIGHT.fullmatch, numbers)):
        return False
    counting = (set(map(str, range(first, first + len(numbers)))) for first in (0, 1))
    return len(numbers) <= FEW_VALUES or numbers not in counting


def _note_rows_to_filter(table: Table, columns: list[int]) -> None:
    kept, odd = {}, []
    for at in columns:
        name, values = table.header[at], sorted(set(table.column(at)))
        is_flag = plain_name(name) in COMPLETION
        bad = [
            v for v in values if NO_BALLOT.search(v.casefold()) or (is_flag and v.casefold() in NO)
        ]
        if 0 < len(bad) < len(values):
            kept[name] = [value for value in values if value not in bad]
            odd.append(f"{name} is {listed(bad)}")
    if kept:
        table.note(
            f"rows where {' or '.join(odd)} count. If they should not, give {advice(where=kept)}"
        )
