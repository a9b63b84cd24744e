"""The middle step: cells to a layout. Every guess is made here, and none in silence."""

from pjrplus.formats.tables.guess import rows
from pjrplus.formats.tables.guess.ambiguities import note_ambiguities
from pjrplus.formats.tables.guess.choices import find_names
from pjrplus.formats.tables.guess.columns import Columns
from pjrplus.formats.tables.guess.header import find_table
from pjrplus.formats.tables.guess.words import PERSONAL, plain_name
from pjrplus.formats.tables.layout import Asked, Cells, Layout


def find_layout(cells: Cells, asked: Asked) -> Layout:
    table = find_table(cells, asked)
    rows.check_no_further_header(table)
    columns = Columns(table, asked)
    voters, others = columns.having["voter"], set(columns.having["other"]) - columns.given.keys()
    people = [at for at in sorted(others) if plain_name(table.header[at]) in PERSONAL]
    rows.check_no_total(table, voters + people)
    if columns.layout_name != "long":
        for column in voters:
            rows.check_voters(table, column)
    layout = columns.layout()
    rows.settle_blank_rows(layout, asked.blank_rows)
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
    return layout
