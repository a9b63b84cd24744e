"""Which rows are ballots: not a total, a repeated header or padding, and no voter twice."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import product

from pjrplus.errors import InputError
from pjrplus.exact import Number
from pjrplus.formats.source import advice, at_line, option
from pjrplus.formats.tables.guess.suggestions import long_reading
from pjrplus.formats.tables.guess.weights import read_weight
from pjrplus.formats.tables.guess.words import MARKS, NO, is_missing, role_of
from pjrplus.formats.tables.layout import Asked, Layout, Table
from pjrplus.text import listed, quoted

TOTALS = {"total", "totals", "sum"}
# A person may be called Count, so that label marks a total only on a last row of numbers.
COUNT = "count"
TALLY = re.compile(r"[0-9][0-9.,:]*")


def drop_total(
    table: Table,
    asked: Asked,
    votes: list[int],
    weight: int | None,
    approves: Callable[[str], bool],
) -> None:
    """Leave out a last row that holds the sums of the columns `votes`, and cannot be a ballot."""
    filled = [row for row in table.rows if any(row[1])]
    if len(filled) < 2:
        return
    (line, last), above = filled[-1], filled[:-1]
    numbers = {last[at] for at in votes if TALLY.fullmatch(last[at])}
    is_labelled = any(cell.casefold().rstrip(":") in {*TOTALS, COUNT} for cell in last)
    if not is_labelled and asked.approve:
        numbers -= {cells[at] for _, cells in above for at in votes}
    if not (numbers if is_labelled else numbers - MARKS):
        return

    if asked.approve and is_labelled and all(TALLY.fullmatch(last[at]) for at in votes):
        # A poll's own tally may count other values than these, and so cannot be checked.
        seen = {cells[at] for _, cells in above for at in votes}
        if seen.isdisjoint(last[at] for at in votes):
            return _leave_out_total(table, line, above[-1][0])

    def number(text: str, line: int) -> Number:
        return read_weight(text or "0", line, asked.decimal, table.cells.delimiter)

    with suppress(InputError):
        ways: list[list[Number]] = [[1] * len(above)]
        if weight is not None:
            ways.append([number(cells[weight], own) for own, cells in above])
        stated = {at: number(last[at], line) for at in votes if last[at].casefold() not in TOTALS}
        for weights in ways:
            pairs = list(zip(weights, above, strict=True))
            sums = {at: sum(w for w, (_, cells) in pairs if approves(cells[at])) for at in stated}
            if sums == stated:
                return _leave_out_total(table, line, above[-1][0])


def _leave_out_total(table: Table, line: int, last_ballot: int) -> None:
    table.rows = [row for row in table.rows if row[0] <= last_ballot]
    table.left_out[line] = "total"
    table.note(f"line {line} holds the columns' totals, and is left out")


def settle_blank_rows(layout: Layout, blank_rows: str | None) -> None:
    """Decide whether each row with nothing in it is an empty ballot, or padding."""
    table, width = layout.table, len(layout.table.header)
    filled = [row for row in table.rows if any(row[1]) or row[0] in table.blanked]
    if len(filled) == len(table.rows):
        return
    # Where every voter leaves a trace, a row with none is no voter.
    traced = any(
        bool(table.values[at] & NO and layout.name == "matrix")
        if at in layout.votes
        else all(cells[at] for _, cells in filled)
        for at in range(width)
    )
    blank_rows = "skip" if layout.name == "long" else blank_rows
    last = filled[-1][0] if filled else 0
    rows, skipped = [], []
    for line, cells in table.rows:
        if any(cells) or line in table.blanked or (blank_rows == "keep" and (cells or width == 1)):
            rows.append((line, cells or [""]))
        elif blank_rows == "skip" or traced or (not cells and width > 1):
            table.left_out[line] = "blank"
            skipped += [line] if cells and not blank_rows else []
        elif cells and (line < last or width == 1):
            rows.append((line, cells))
        else:
            raise at_line(
                line,
                "this blank row could be an empty ballot, which counts in n, or padding; "
                f"give {option('blank_rows')} keep or skip",
            )
    table.rows = rows
    if skipped:
        remedy = f"{option('blank_rows')} keep counts them"
        table.note(f"blank rows are left out (line {listed(skipped, 10, str)}); {remedy}")


def check_cells(layout: Layout, asked: Asked) -> None:
    """What a workbook shows to be an error, a date or no value at all cannot be a vote."""
    table, counted = layout.table, set(layout.used) - {layout.voter}
    cells_on = dict(table.rows) if table.cells.faults else {}
    for (line, at), fault in table.cells.faults.items():
        cell = cells_on[line][at] if at in counted and line in cells_on else ""
        is_name = line == table.header_line and at in counted and "holds a date" not in fault
        if is_name or (cell and not is_missing(cell) and cell not in (asked.candidates or ())):
            raise at_line(line, fault)


def check_no_further_header(table: Table) -> None:
    # Otherwise a row that equals the header may be a ballot.
    if any(map(role_of, table.header)):
        for line in (line for line, cells in table.rows if cells == table.header):
            raise at_line(line, "this row is a further header; leave only the first")


def check_no_total(table: Table, labels: list[int]) -> None:
    totalled = [at for at in labels if table.values[at] & TOTALS]
    for at, (line, cells) in product(totalled, table.rows):
        if cells and cells[at].casefold() in TOTALS:
            raise at_line(line, "this row is a total, but not the sums of all above it; remove it")


def check_voters(table: Table, column: int) -> None:
    seen: dict[str, int] = {}
    for line, cells in table.rows:
        voter = cells[column] if cells else ""
        if voter.casefold() not in ("", "anonymous") and seen.setdefault(voter, line) != line:
            ignore = advice(ignore_columns=[table.header[column]])
            remedy = long_reading(table, column) or f"If they are different voters, give {ignore}"
            raise at_line(line, f"voter {quoted(voter)} is also on line {seen[voter]}. {remedy}")
