"""Rows that hold sums. A last one that is right is left out, and no other counts in silence."""

from fractions import Fraction

import numpy as np

from pjrplus.errors import InputError
from pjrplus.exact import Array, Number, simplest
from pjrplus.formats.tables.guess.columns import Columns
from pjrplus.formats.tables.guess.weights import read_weight
from pjrplus.formats.tables.guess.words import MARKS, TALLY, TOTAL, Role, plain_name
from pjrplus.formats.tables.layout import Layout


def settle_totals(columns: Columns) -> None:
    table = columns.table
    filled = table.filled().nonzero()[0]
    if len(filled) > 1 and _holds_the_sums(columns, filled[-1], filled[:-1]):
        line, last_ballot = table.lines[filled[-1]], table.lines[filled[-2]]
        table.leave_out(table.lines == line, "total")
        table.leave_out(table.lines > last_ballot, "blank")
        table.note(f"line {line} holds the columns' totals, and is left out")
    people = columns.stated_as(Role.VOTER) + columns.personal()
    for at in [*people, 0] if columns.stated[0] is Role.IGNORED else people:
        column = table.columns[at]
        if column.may_hold("total", "sum") and (is_total := column.where(TOTAL.fullmatch)).any():
            seen = f"line {table.first_line(is_total)}: this row is labelled as a total"
            if at in people:
                raise InputError(f"{seen}, but is not a last row with the sums of the others")
            table.doubt(f"{seen}, but counts in n")


def _holds_the_sums(columns: Columns, row: int, above: Array) -> bool:
    """Whether the row cannot be a ballot, and each of its numbers is right."""
    table, asked, votes = columns.table, columns.asked, columns.may_be_marks()
    last = [column[row] for column in table.columns]
    tallied = [at for at in votes if TALLY.fullmatch(last[at])]
    # A person may be called Count, so that label marks a total only on a last row of numbers.
    is_labelled = any(TOTAL.fullmatch(cell) or plain_name(cell) == "count" for cell in last)
    numbers = {last[at] for at in tallied}
    if not (is_labelled or numbers - MARKS):
        return False
    is_above = np.isin(np.arange(len(table.lines)), above)
    cells = {at: table.columns[at].only(is_above) for at in votes}
    unseen = numbers.difference(*(column.texts for column in cells.values()))
    are_marks = asked.approve or all(column.values <= MARKS for column in cells.values())
    if not (is_labelled or (unseen - MARKS and are_marks)):
        return False
    if asked.approve and is_labelled and votes and tallied == votes and unseen == numbers:
        return True  # A poll's own tally may count other values than these, so we cannot check it.

    def number(text: str) -> Number:
        return read_weight(text or "0", 0, asked.decimal, table.cells.delimiter == ",")

    try:
        ways, sum_is_right = [np.ones(len(above), object)], False
        for at in columns.stated_as(Role.WEIGHT)[:1]:
            ways.append(np.array(list(map(number, table.columns[at].only(is_above))), object))
            sum_is_right = number(last[at]) == ways[-1].sum()
        stated = {at: number(last[at]) for at in votes if not TOTAL.fullmatch(last[at])}
    except InputError:
        return False
    if not tallied:
        return sum_is_right
    marks = {at: cells[at].where(columns.approves) for at in stated}
    return any({at: way[marks[at]].sum() for at in stated} == stated for way in ways)


def note_summed_weight(layout: Layout, weights: list[Number]) -> None:
    """A total may have no label, or one in another language."""
    table, half = layout.table, simplest(Fraction(sum(weights), 2))
    if weights[2:] and half in weights:
        row, approves = weights.index(half), layout.named.get if layout.named else layout.approves
        if not any(approves(table.columns[at][row]) for at in layout.votes):
            table.doubt(f"line {table.lines[row]} has the total of the weights, but counts in n")
