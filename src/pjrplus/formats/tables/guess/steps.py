"""The middle step: cells to a layout. Every guess is made here, and none in silence."""

import re

from pjrplus.errors import InputError
from pjrplus.formats.tables.guess import rows
from pjrplus.formats.tables.guess.ambiguities import note_ambiguities
from pjrplus.formats.tables.guess.choices import find_names
from pjrplus.formats.tables.guess.cleaning import clean
from pjrplus.formats.tables.guess.columns import Columns
from pjrplus.formats.tables.guess.header import find_table
from pjrplus.formats.tables.guess.headings import heading_advice
from pjrplus.formats.tables.guess.left_out import note_left_out
from pjrplus.formats.tables.guess.words import PERSONAL, plain_name
from pjrplus.formats.tables.layout import Asked, Cells, Layout, Table


def find_layout(cells: Cells, asked: Asked) -> Layout:
    """Further headings cause all sorts of faults, so their advice replaces any other."""
    remedy = heading_advice(cells.rows) if asked.data_line is None else ""
    is_explained = False  # as a header of several rows
    try:
        table = find_table(cells, asked)
        is_explained = bool(table.aliases)
        layout = _layout_of(table, asked)
    except InputError as error:
        if not remedy or is_explained:
            raise
        raise InputError(f"{re.split('[.;] ', str(error))[0]}. {remedy}") from None
    if remedy and not is_explained:
        table.note(f"line {table.rows[0][0]} may be a heading, but counts as a ballot. {remedy}")
    return layout


def _layout_of(table: Table, asked: Asked) -> Layout:
    clean(table, asked)
    rows.check_no_further_header(table)
    columns = Columns(table, asked)
    voters, others = columns.having["voter"], set(columns.having["other"]) - columns.given.keys()
    people = [at for at in sorted(others) if plain_name(table.header[at]) in PERSONAL]
    rows.check_no_total(table, voters + people)
    if columns.layout_name != "long":
        for column in voters:
            rows.check_voters(table, column)
    layout = columns.layout()
    implied = "skip" if asked.unanswered == "skip" else None
    rows.settle_blank_rows(layout, asked.blank_rows or implied)
    rows.check_cells(layout, asked)
    if layout.name == "matrix":
        layout.candidates = table.names(layout.votes)
    else:
        find_names(layout, asked)
    # Names may repeat, but with one choice a row that points to a row for each approval.
    if layout.name == "choices" and not voters:
        approvals = sum(len(layout.named[cell]) for cell in table.column(layout.votes[0]))
        for column in people if approvals <= len(table.rows) else []:
            rows.check_voters(table, column)
    note_ambiguities(layout, asked)
    note_left_out(layout, columns)
    return layout
