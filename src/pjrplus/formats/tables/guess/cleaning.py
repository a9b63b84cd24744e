"""What the options do to a table's rows, before its layout is guessed."""

from functools import cache

from pjrplus.errors import InputError, unknown
from pjrplus.formats.source import advice, at_line, option
from pjrplus.formats.tables.guess.words import role_of
from pjrplus.formats.tables.layout import Asked, Table
from pjrplus.text import listed, quoted, retyped, value_of


def clean(table: Table, asked: Asked) -> None:
    _fill_merged(table)
    for name, values in asked.where.items():
        _keep_only(table, name, values)
    if missing := set(map(value_of, asked.missing)):
        _blank(table, missing, asked)


def _blank(table: Table, missing: set[str], asked: Asked) -> None:
    """A code such as 99 may well be a weight or a voter's id."""
    numbered = {at for at, name in enumerate(table.header) if role_of(name) in ("voter", "weight")}
    numbered.update(*map(table.named, filter(None, [asked.voter_column, asked.weight_column])))
    numbered.update([] if table.header[0] else [0])
    is_missing = cache(lambda cell: value_of(cell) in missing)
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
    held, wanted = set(table.column(found[0])), set(map(value_of, values))
    if not values:
        raise InputError(f"{option('where')} gives column {quoted(name)} no value")
    if absent := [value for value in values if value_of(value) not in map(value_of, held)]:
        problem = f"column {quoted(name)} of {option('where')} never holds {listed(absent)}"
        problem += f"; it holds {listed(sorted(held))}"
        if len(absent) == len(values):
            raise InputError(problem)
        table.note(problem)
    rejected = sorted(value for value in held if value_of(value) not in wanted)
    if slips := [value for value in rejected if value_of(retyped(value)) in wanted]:
        table.note(
            f"rows with {listed(slips)} in column {quoted(name)} are left out. "
            f"If they are ballots, give {advice(where={name: slips})}"
        )
    others = {
        line for line, cells in table.rows if not cells or value_of(cells[found[0]]) not in wanted
    }
    table.leave_out(others, "filtered")
