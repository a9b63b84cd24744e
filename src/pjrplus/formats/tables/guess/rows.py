"""Which rows are ballots: not a repeated header or padding, and no voter twice."""

import numpy as np

from pjrplus.formats.advice import Refusal, Remedy, option
from pjrplus.formats.source import at_line
from pjrplus.formats.tables.guess.words import NO, is_mark, is_missing, role_of
from pjrplus.formats.tables.layout import Asked, Layout, Table
from pjrplus.text import as_whole, listed, quoted


def check_no_further_header(table: Table) -> None:
    named = list(zip(table.header, table.columns, strict=True))
    if not all(column.may_hold(name.casefold()) for name, column in named):
        return
    # Where cells repeat their column's name, or names are numbers, it may be a ballot.
    words = [(name, column) for name, column in named if not (name.isdigit() or is_mark(name))]
    has_other_cells = any(column.values - {name.casefold(), ""} for name, column in words)
    if any(map(role_of, table.header)) or (has_other_cells and named[1:]):
        is_header = np.logical_and.reduce([column.where(name.__eq__) for name, column in named])
        if is_header.any():
            line = table.first_line(is_header)
            raise at_line(line, "this row is a further header; leave only the first")


def spell_ids_alike(table: Table, at: int) -> None:
    """pandas writes voter 1 as 1.0 wherever a column has had a gap."""
    if table.columns[at].may_hold(".0", ",0", "e+0"):
        table.columns[at] = table.columns[at].mapped(as_whole)


def check_voters(table: Table, at: int) -> None:
    lines: dict[str, int] = {}
    for line, (voter,) in table.rows([at]) if table.columns[at].has_repeats() else ():
        if voter.casefold() not in ("", "anonymous") and lines.setdefault(voter, line) != line:
            raise Refusal(
                f"line {line}: voter {quoted(voter)} is also on line {lines[voter]}",
                Remedy("it has a row for each vote", layout="long", voter_column=table.header[at]),
                see=["layout", "value_column", "ignore_columns"],
            )


def settle_blank_rows(layout: Layout, blank_rows: str | None) -> None:
    """Decide whether each row with nothing in it is an empty ballot, or padding."""
    table = layout.table
    choice = "skip" if layout.name == "long" else blank_rows
    is_blank = ~table.filled()
    if is_blank.any():
        is_blank &= ~table.on_lines(table.blanked)
    if choice == "keep" or not is_blank.any():
        return
    # Where every voter leaves a trace, a row with none is no voter.
    traced = any(
        bool(column.values & NO and layout.name == "matrix")
        if at in layout.votes
        else (column.where(bool) | is_blank).all()
        for at, column in enumerate(table.columns)
    )
    is_void = table.on_lines(table.void)
    if choice or traced:
        if not choice and (lines := table.lines[is_blank & ~is_void].tolist()):
            remedy = f"{option('blank_rows')} keep counts them"
            table.note(f"blank rows are left out (line {listed(lines, 10, str)}); {remedy}")
        return table.leave_out(is_blank, "blank")
    is_trailing = table.lines > table.lines[~is_blank].max(initial=0)
    if (is_unsure := is_blank & (is_trailing if table.header[1:] else is_void)).any():
        raise at_line(
            table.first_line(is_unsure),
            "this blank row could be an empty ballot, which counts in n, or padding; "
            f"give {option('blank_rows')} keep or skip",
        )


def check_cells(layout: Layout, asked: Asked) -> None:
    """What a workbook shows to be an error, a date or no value at all cannot be a vote."""
    table, counted = layout.table, set(layout.used) - {layout.voter}
    lines = table.lines.tolist() if table.cells.faults else []
    row_on = {line: row for row, line in enumerate(lines)}
    for (line, at), (kind, problem) in table.cells.faults.items():
        if at in counted and line == table.header_line and kind != "a date":
            raise at_line(line, problem)
        cell = table.columns[at][row_on[line]] if at in counted and line in row_on else ""
        if cell and not is_missing(cell) and cell not in (asked.candidates or ()):
            if kind == "a formula":
                raise at_line(line, problem)
            raise Refusal(f"line {line}: {problem}", Remedy("that means no answer", missing=[cell]))


def settle_unanswered(layout: Layout, choice: str | None) -> None:
    """Rows with no answer may be real empty ballots, or people who never saw the question."""
    table = layout.table
    if layout.name == "matrix":
        is_answered = table.filled(layout.votes)
    else:
        chosen = [table.columns[at].where(layout.named.get) for at in layout.votes]
        is_answered = np.logical_or.reduce(chosen)
    if layout.value is not None:
        is_answered &= table.filled([layout.value])
    count = int(np.count_nonzero(is_silent := ~is_answered))
    if layout.name == "long":
        ids = table.columns[layout.voter or 0]
        silent = set(ids.texts) - set(ids.only(is_answered).texts) - {""}
        count, is_silent = len(silent), ids.where(silent.__contains__)
    if choice == "skip":
        table.leave_out(is_silent, "unanswered")
    elif count and not choice:
        line = table.first_line(is_silent)
        table.note(
            f"{count} of the voters gave no answer (first on line {line}), and count in n",
            Remedy("they never saw the question", unanswered="skip"),
        )
