"""The frontier of tau and welfare, for a batch of elections."""

from pjrplus.election import Election
from pjrplus.rules.search.tradeoff import within_budget
from pjrplus.study.design.batches import FrontierBatch
from pjrplus.study.progress import progress
from pjrplus.study.stages.journal import journal
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, write_parquet


def frontier_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch, file, rows = FrontierBatch.read(plan), BallotFile(ballots), []
    with journal(output) as once:
        for election_id, election in file.elections(progress(batch.seeds, "frontiers")):
            for k in (task.k for task in batch.tasks if task.k <= election.m):
                key = {"election_id": election_id, "k": k}
                rows += [key | point for point in once(key, _points, election, k)]
        write_parquet(output, columns.FRONTIER, [rows])


def _points(election: Election, k: int) -> list[Row]:
    points, proved = within_budget(election, k)
    return [
        {"committee": point.committee, "proved": proved}
        | columns.float_and_exact("tau", point.tau)
        | columns.float_and_exact("welfare", point.welfare)
        for point in points
    ]
