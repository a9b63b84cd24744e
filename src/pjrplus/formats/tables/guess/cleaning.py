"""What the options do to a table's rows, before its layout is guessed."""

from itertools import filterfalse

from pjrplus.errors import InputError, unknown
from pjrplus.formats.advice import Remedy, option
from pjrplus.formats.source import at_line
from pjrplus.formats.tables.column import Column
from pjrplus.formats.tables.guess.words import VOTER_OR_WEIGHT, role_at
from pjrplus.formats.tables.layout import Asked, Table
from pjrplus.text import is_among, listed, quoted, retyped


def clean(table: Table, asked: Asked) -> None:
    if table.void and len(table.header) > 1:
        table.leave_out(table.on_lines(table.void), "blank")
    for name, values in asked.where.items():
        _keep_only(table, name, values)
    if asked.missing:
        _blank(table, asked)


def _blank(table: Table, asked: Asked) -> None:
    """A code such as 99 may well be a weight or a voter's id."""
    is_missing, header = is_among(asked.missing), table.header
    numbered = {at for at in range(len(header)) if role_at(header, at) in VOTER_OR_WEIGHT}
    numbered.update(*map(table.named, filter(None, [asked.voter_column, asked.weight_column])))
    for at, column in enumerate(table.columns):
        texts = [
            "" if is_missing(text) and not (at in numbered and text[:1].isdigit()) else text
            for text in column.texts
        ]
        table.columns[at] = own = Column(texts, column.codes)
        table.blanked.update(table.lines[own.where(bool) != column.where(bool)].tolist())


def _keep_only(table: Table, name: str, values: list[str]) -> None:
    if len(found := table.named(name)) != 1:
        twice = f"the header names {quoted(name)} twice"
        raise at_line(table.header_line, twice if found else unknown("column", name, table.header))
    column, is_wanted = table.columns[found[0]], is_among(values)
    held = sorted(set(column.texts))
    if not values:
        raise InputError(f"{option('where')} gives column {quoted(name)} no value")
    if absent := list(filterfalse(is_among(held), values)):
        problem = f"column {quoted(name)} of {option('where')} never holds {listed(absent)}"
        problem += f"; it holds {listed(held)}"
        if len(absent) == len(values):
            raise InputError(problem)
        table.doubt(problem)
    if slips := [value for value in held if not is_wanted(value) and is_wanted(retyped(value))]:
        remedy = Remedy("they are ballots", where={name: slips})
        table.doubt(f"rows with {listed(slips)} in column {quoted(name)} are left out", remedy)
    table.leave_out(~column.where(is_wanted), "filtered")
