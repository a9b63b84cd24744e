"""The stage that draws or reads an election."""

from pjrplus.election import Election
from pjrplus.errors import InputError, located
from pjrplus.formats.ignored_costs import all_notes
from pjrplus.study.design.grid import FILE, Cell
from pjrplus.study.design.loading import load
from pjrplus.study.progress import log
from pjrplus.study.storage.ballots import ballots_row
from pjrplus.study.storage.parquet import Row


def sampled(election_id: str, cell: Cell, sample: int) -> tuple[Election | None, Row]:
    """The election and its row. A file that cannot be read has only a row, with the reason."""
    if cell.model != FILE:
        with located(election_id):
            election = load(cell, sample)
        return election, ballots_row(election_id, election)
    try:
        election = load(cell, sample)
    except InputError as error:
        # The merge decides, since the config may change its mind about skipping.
        reason = str(error).removeprefix(f"{cell.source}: ")
        return None, {"election_id": election_id, "unreadable": reason}
    for note in all_notes(election, election.origin.funded):
        log.warning("%s: %s", cell.source, note)
    return election, ballots_row(election_id, election)
