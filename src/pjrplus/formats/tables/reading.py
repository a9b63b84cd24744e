"""Tables, in three steps: a file to cells, cells to a layout, and a layout to ballots.

Only the middle step guesses, and all of it is under `guess/`.
"""

from dataclasses import replace
from typing import Any

from pjrplus.election import Election
from pjrplus.formats.source import Source
from pjrplus.formats.tables.ballots import read_ballots
from pjrplus.formats.tables.bulk import read_bulk
from pjrplus.formats.tables.cells import read_cells
from pjrplus.formats.tables.guess import find_layout
from pjrplus.formats.tables.layout import Asked, Layout
from pjrplus.formats.tables.unanswered import settle_unanswered, unanswered_lines
from pjrplus.origin import Origin


def read_table(source: Source, **options: Any) -> Election:
    asked = Asked.of(options)
    layout, election = read_bulk(source, asked) or _read_rows(source, asked)
    table, used = layout.table, set(layout.used)
    roles = {"voter": layout.voter, "weight": layout.weight}
    origin = Origin(
        notes=table.cells.notes,
        layout=layout.name,
        roles={role: table.header[at] for role, at in roles.items() if at is not None},
        columns_left_out=tuple(n for at, n in enumerate(table.header) if n and at not in used),
        rows_left_out=dict(sorted(table.left_out.items())),
    )
    return replace(election, origin=origin)


def _read_rows(source: Source, asked: Asked) -> tuple[Layout, Election]:
    layout = find_layout(read_cells(source, asked), asked)
    settle_unanswered(layout.table, *unanswered_lines(layout), asked.unanswered)
    return layout, read_ballots(layout, asked)
