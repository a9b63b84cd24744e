"""What the options do to a table's rows, before its layout is guessed."""

from itertools import filterfalse

from pjrplus.errors import InputError, unknown
from pjrplus.formats.source import advice, at_line, option
from pjrplus.formats.tables.guess.words import role_at
from pjrplus.formats.tables.layout import Asked, Table
from pjrplus.text import is_among, listed, quoted, retyped


def clean(table: Table, asked: Asked) -> None:
    _fill_merged(table)
    for name, values in asked.where.items():
        _keep_only(table, name, values)
    if asked.missing:
        _blank(table, asked)


def _blank(table: Table, asked: Asked) -> None:
    """A code such as 99 may well be a weight or a voter's id."""
    is_missing, header = is_among(asked.missing), table.header
    numbered = {at for at in range(len(header)) if role_at(header, at) in ("voter", "weight")}
    numbered.update(*map(table.named, filter(None, [asked.voter_column, asked.weight_column])))
    for line, cells in table.rows:
        for at, cell in enumerate(cells):
            if cell and is_missing(cell) and not (at in numbered and cell[0].isdigit()):
                cells[at] = ""
                table.blanked.add(line)


def _fill_merged(table: Table) -> None:
    """A sheet keeps a merged range's value in its first cell. Above the ballots it stays so."""
    cells_on, filled = dict(table.rows) if table.cells.merged else {}, []
    for lines, columns in table.cells.merged:
        first, width = cells_on.get(lines[0], []), range(len(table.header))
        if value := "".join(first[columns[0] :][:1]):
            filled.append(lines[0])
            for line in range(lines.start, min(lines.stop, table.rows[-1][0] + 1)):
                for at in width[columns.start : columns.stop]:
                    cells_on[line][at] = value
    if filled:
        table.note(
            f"a merged range counts in each of its cells (line {listed(sorted(filled), 10, str)})"
        )


def _keep_only(table: Table, name: str, values: list[str]) -> None:
    if len(found := table.named(name)) != 1:
        twice = f"the header names {quoted(name)} twice"
        raise at_line(table.header_line, twice if found else unknown("column", name, table.header))
    held, is_wanted = set(table.column(found[0])), is_among(values)
    if not values:
        raise InputError(f"{option('where')} gives column {quoted(name)} no value")
    if absent := list(filterfalse(is_among(held), values)):
        problem = f"column {quoted(name)} of {option('where')} never holds {listed(absent)}"
        problem += f"; it holds {listed(sorted(held))}"
        if len(absent) == len(values):
            raise InputError(problem)
        table.note(problem)
    if slips := sorted(v for v in held if not is_wanted(v) and is_wanted(retyped(v))):
        table.note(
            f"rows with {listed(slips)} in column {quoted(name)} are left out. "
            f"If they are ballots, give {advice(where={name: slips})}"
        )
    others = {line for line, cells in table.rows if not cells or not is_wanted(cells[found[0]])}
    table.leave_out(others, "filtered")
