"""The last step: a layout to ballots. Nothing is guessed here."""

from itertools import repeat

import numpy as np

from pjrplus.ballots import BallotBox
from pjrplus.election import Election, from_columns
from pjrplus.formats.source import at_line
from pjrplus.formats.tables.layout import Layout
from pjrplus.text import quoted


def read_ballots(layout: Layout) -> Election:
    return {"matrix": _matrix, "long": _long}.get(layout.name, _named)(layout)


def _matrix(layout: Layout) -> Election:
    table, m = layout.table, len(layout.votes)
    marks = np.empty((m, len(table.lines)), bool)
    for own, at in zip(marks, layout.votes, strict=True):
        own[:] = table.columns[at].where(layout.approves)
    indptr = np.append(0, marks.sum(axis=0, dtype=np.uint32).cumsum(dtype=np.int64))
    numbers = np.tile(np.arange(m, dtype=np.min_scalar_type(m)), len(table.lines))
    indices = numbers[np.flatnonzero(marks.T.ravel())]
    return from_columns(indptr, indices, tuple(layout.candidates), layout.weights)


def _named(layout: Layout) -> Election:
    box = BallotBox(layout.candidates)
    for line, cells in layout.table.rows(layout.votes):
        box.add(line, [name for cell in cells for name in layout.named[cell]])
    return from_columns(*box.rows(), layout.weights)


def _long(layout: Layout) -> Election:
    """Of two rows for one voter and candidate, the later counts."""
    table, box, weights = layout.table, BallotBox(layout.candidates), layout.weights
    rows = table.rows([layout.voter or 0, *layout.votes])
    marks = [] if layout.value is None else table.columns[layout.value]
    approvals = map(layout.approves, marks) if marks else repeat(True)
    first_rows, votes = dict[str, int](), dict[str, dict[str, bool]]()
    for row, ((line, (voter, cell)), approves) in enumerate(zip(rows, approvals, strict=False)):
        if not voter:
            raise at_line(line, "this vote has no voter")
        first = first_rows.setdefault(voter, row)
        if weights and weights[row] != weights[first]:
            other = table.lines[first]
            raise at_line(line, f"voter {quoted(voter)} has another weight on line {other}")
        own = votes.setdefault(voter, {})
        for name in layout.named[cell]:
            if name not in box.column_of:
                raise at_line(line, f"a vote for unknown candidate {quoted(name)}")
            own[name] = approves
    for own in votes.values():
        box.add(0, [name for name in own if own[name]])
    return from_columns(*box.rows(), weights and [weights[row] for row in first_rows.values()])
