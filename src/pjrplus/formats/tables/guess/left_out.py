"""Notes on the columns that are left out, and on rows that perhaps should be."""

import re

from pjrplus.formats.advice import Remedy
from pjrplus.formats.tables.guess import words
from pjrplus.formats.tables.guess.columns import Columns
from pjrplus.formats.tables.guess.words import MARKS, Role, plain_name
from pjrplus.formats.tables.layout import Layout, Table
from pjrplus.text import listed, quoted

NO_BALLOT = re.compile(r"\b(preview|spam|test|invalid|spoil(t|ed))\b")
WEIGHT = re.compile(r"[0-9.,']*[0-9](e[-+]?[0-9]+)?")
COMPLETION = {"finished", "complete", "completed", "valid"}


def note_left_out(layout: Layout, columns: Columns) -> None:
    """The user knows of those that an option leaves out by name."""
    table, known = layout.table, {*layout.used, *columns.given}
    left = [at for at, own in enumerate(table.columns) if at not in known and not own.is_empty()]
    having = columns.having
    guessed = {*having[Role.TEXT], *having[Role.MARKS], *having[Role.PASSED_OVER]}
    names = {name.casefold() for name in layout.candidates}

    def may_vote(values: set[str]) -> bool:
        parts = (part.strip() for value in values for part in re.split("[;,|\n]", value))
        return (
            values <= MARKS
            or any(map(layout.approves, values - MARKS))
            or any(p in names for p in parts)
        )

    own = [at for at in left if at not in table.metadata]
    weights = [at for at in own if _may_weigh(table.header[at], table.values(at))]
    if unused := [at for at in own if at in guessed or at in weights or may_vote(table.values(at))]:
        shown = ", ".join(table.header[at] or f"column {at + 1}" for at in unused)
        weighed = table.names(weights[: words.FEW_VALUES]) if layout.weight is None else []
        remedies = [Remedy(f"{quoted(n)} holds weights", weight_column=n) for n in weighed if n]
        (table.doubt if remedies else table.note)(f"these columns are not used: {shown}", *remedies)
    sorting = [at for at in left if table.header[at] and len(table.values(at)) <= words.FEW_VALUES]
    _note_rows_to_filter(table, sorting)


def _may_weigh(name: str, values: set[str]) -> bool:
    """Equal weights would change nothing, and numbers that just count up are those of the rows."""
    numbers = {value.replace(" ", "") for value in values - {""}}
    if values <= MARKS or words.is_about_voters(name) or not all(map(WEIGHT.fullmatch, numbers)):
        return False
    counting = (set(map(str, range(first, first + len(numbers)))) for first in (0, 1))
    return len(numbers) > 1 and (len(numbers) <= words.FEW_VALUES or numbers not in counting)


def _note_rows_to_filter(table: Table, columns: list[int]) -> None:
    kept, odd = {}, []
    for at in columns:
        name, values = table.header[at], sorted(set(table.columns[at].texts))
        noes = words.NO if plain_name(name) in COMPLETION else set()
        bad = [v for v in values if NO_BALLOT.search(v.casefold()) or v.casefold() in noes]
        if 0 < len(bad) < len(values):
            kept[name] = [value for value in values if value not in bad]
            odd.append(f"{name} is {listed(bad)}")
    if kept:
        table.doubt(f"rows where {' or '.join(odd)} count", Remedy("they should not", where=kept))
