"""The measures of a batch of committees."""

from itertools import groupby, product

from pjrplus.election import Election
from pjrplus.errors import located
from pjrplus.measures import measure, measure_entry
from pjrplus.study.design.batches import MeasureBatch
from pjrplus.study.progress import progress
from pjrplus.study.stages.checks import check_as_planned
from pjrplus.study.stages.journal import journal
from pjrplus.study.stages.score import planned
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, write_parquet


def measure_batch(plan: StrPath, committees: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch, file, rows = MeasureBatch.read(plan), BallotFile(ballots), []
    for name, version in batch.scores.items():
        check_as_planned(name, version, measure_entry(name).version)
    wanted = progress(planned(batch, committees), "measuring")
    with journal(output) as once:
        for election_id, own in groupby(wanted, lambda row: row["election_id"]):
            election = file.election(election_id)
            for row, name in product(own, batch.scores):
                key = [election_id, row["committee"], name]
                rows.append(row | once(key, _value, election, row, name))
        write_parquet(output, columns.MEASURE, [rows])


def _value(election: Election, row: Row, name: str) -> Row:
    if row["status"] != "ok":
        return {"measure": name}
    with located(f"{row['election_id']}, k = {row['k']}, {row['rule']}"):
        value = measure(election, row["committee"], name)
    return {"measure": name} | columns.float_and_exact("value", value)
