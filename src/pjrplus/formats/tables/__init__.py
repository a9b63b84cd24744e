"""Tables, in three steps: a file to cells, cells to a layout, and a layout to ballots.

Only the middle step guesses, and all of it is under `guess/`.
"""

from typing import Any

from pjrplus.formats.source import ElectionFile, Source
from pjrplus.formats.tables.ballots import read_ballots
from pjrplus.formats.tables.cells import read_cells
from pjrplus.formats.tables.guess import find_layout
from pjrplus.formats.tables.layout import Asked


def read_table(source: Source, **options: Any) -> ElectionFile:
    asked = Asked.of(options)
    layout = find_layout(read_cells(source, asked), asked)
    table, roles = layout.table, {"voter": layout.voter, "weight": layout.weight}
    used = {*layout.votes, *roles.values(), layout.value}
    return ElectionFile(
        read_ballots(layout, asked),
        notes=source.notes,
        layout=layout.name,
        roles={role: table.header[at] for role, at in roles.items() if at is not None},
        columns_left_out=tuple(n for at, n in enumerate(table.header) if n and at not in used),
        rows_left_out=dict(sorted(table.left_out.items())),
    )
