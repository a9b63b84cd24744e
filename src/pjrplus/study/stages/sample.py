"""Draw or read a batch of elections, and store their ballots."""

from pathlib import Path

from pjrplus.election import Election
from pjrplus.errors import InputError
from pjrplus.formats import read_file
from pjrplus.formats.ignored_costs import all_notes
from pjrplus.models import model_entry, sample_election
from pjrplus.study.design.batches import SampleBatch
from pjrplus.study.design.grid import FILE, Cell, file_version
from pjrplus.study.progress import log, progress
from pjrplus.study.stages.checks import check_as_planned
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import ballots_row
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, write_parquet


def sample_batch(plan: StrPath, output: StrPath) -> None:
    elections = progress(SampleBatch.read(plan).elections.items(), "sampling")
    groups = ([_row(name, cell, sample)] for name, (cell, sample) in elections)
    write_parquet(output, columns.BALLOTS, groups)


def drawn(cell: Cell, sample: int) -> Election:
    check_as_planned(cell.model, cell.version, model_entry(cell.model).version)
    return sample_election(cell.model, cell.parameters, cell.n, cell.m, cell.seed(sample))


def _row(election_id: str, cell: Cell, sample: int) -> Row:
    if cell.model != FILE:
        return ballots_row(election_id, drawn(cell, sample))
    try:
        election = read_file(cell.source, **cell.options)
    except InputError as error:
        # The merge decides, since the config may change its mind about skipping.
        reason = str(error).removeprefix(f"{cell.source}: ")
        return {"election_id": election_id, "unreadable": reason}
    check_as_planned(cell.source, cell.version, file_version(Path(cell.source), cell.options))
    for note in all_notes(election, election.origin.funded):
        log.warning("%s: %s", cell.source, note)
    return ballots_row(election_id, election)
