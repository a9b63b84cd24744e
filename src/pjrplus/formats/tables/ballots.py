"""The last step: a layout to ballots. Nothing is guessed here."""

from collections.abc import Iterator
from functools import partial

from pjrplus.ballots import BallotBox
from pjrplus.election import Election, from_columns
from pjrplus.formats.source import Row, at_line
from pjrplus.formats.tables.guess.weights import read_weight
from pjrplus.formats.tables.layout import Asked, Layout
from pjrplus.text import quoted

# A voter's first row, and the candidates that they approve.
Ballot = tuple[Row, list[str]]


def read_ballots(layout: Layout, asked: Asked) -> Election:
    box, weights = BallotBox(layout.candidates), []
    weigh = partial(read_weight, decimal=asked.decimal, delimiter=layout.table.cells.delimiter)
    for (line, cells), names in BY_LAYOUT[layout.name](layout):
        box.add(line, names)
        if layout.weight is not None:
            weights.append(weigh(cells[layout.weight], line))
    return from_columns(*box.rows(), weights or None)


def _matrix(layout: Layout) -> Iterator[Ballot]:
    approves, header = layout.approves, layout.table.header
    for row in layout.table.rows:
        yield row, [header[at] for at in layout.votes if approves(row[1][at])]


def _named(layout: Layout) -> Iterator[Ballot]:
    for row in layout.table.rows:
        yield row, [name for at in layout.votes for name in layout.named[row[1][at]]]


def _long(layout: Layout) -> Iterator[Ballot]:
    """Of two rows for one voter and candidate, the later counts."""
    approves, voters = layout.approves, dict[str, tuple[Row, dict[str, bool]]]()
    known = set(layout.candidates)
    for row, names in _named(layout):
        line, cells = row
        if not (voter := cells[layout.voter or 0]):
            raise at_line(line, "this vote has no voter")
        first, votes = voters.setdefault(voter, (row, {}))
        if layout.weight is not None and cells[layout.weight] not in ("", first[1][layout.weight]):
            raise at_line(line, f"voter {quoted(voter)} has another weight on line {first[0]}")
        for name in names:
            if name not in known:
                raise at_line(line, f"a vote for unknown candidate {quoted(name)}")
            votes[name] = layout.value is None or approves(cells[layout.value])
    for first, votes in voters.values():
        yield first, [name for name in votes if votes[name]]


BY_LAYOUT = {"matrix": _matrix, "choices": _named, "slots": _named, "long": _long}
