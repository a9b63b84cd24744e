"""The workflow's jobs: each runs a stage on a stored batch, with a journal, and stores the rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from pjrplus.study.design.batches import (
    ElectBatch,
    FrontierBatch,
    MeasureBatch,
    PrevalenceBatch,
    SampleBatch,
    ScoreBatch,
    TaskBatch,
)
from pjrplus.study.design.grid import FILE, RECORDED, ks_for
from pjrplus.study.design.versions import (
    file_version,
    measure_version,
    model_version,
    rule_version,
)
from pjrplus.study.progress import progress
from pjrplus.study.stages.checks import check_as_planned, recheck_sample
from pjrplus.study.stages.elect import Elector, committee_rows
from pjrplus.study.stages.frontier import frontier_rows
from pjrplus.study.stages.journal import journal
from pjrplus.study.stages.measure import measure_rows
from pjrplus.study.stages.prevalence import prevalence_rows
from pjrplus.study.stages.sample import sampled
from pjrplus.study.stages.score import threshold_rows
from pjrplus.study.stages.stage import Once, Subject
from pjrplus.study.stages.warm_up import warm_up
from pjrplus.study.stages.worker import Worker
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, read_rows, write_parquet

Stage = Callable[[Subject, Any, Once], Iterable[Row]]


def sample_batch(plan: StrPath, output: StrPath) -> None:
    elections = SampleBatch.read(plan).elections
    models = {(cell.model, cell.version) for cell, _ in elections.values() if cell.model != FILE}
    for model, version in models:
        check_as_planned(model, version, model_version(model))

    def row(election_id: str) -> Row:
        cell, sample = elections[election_id]
        election, row = sampled(election_id, cell, sample)
        if election and cell.model == FILE:
            current = file_version(Path(cell.source), cell.options)
            check_as_planned(cell.source, cell.version, current)
        return row

    write_parquet(output, columns.BALLOTS, ([row(name)] for name in progress(elections, "sample")))


def elect_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch = ElectBatch.read(plan)
    versions = {task.name: task.version for task in batch.tasks if task.name != RECORDED}
    calls = {label: batch.call(label) for label in versions}
    for label, call in calls.items():
        check_as_planned(label, versions[label], rule_version(call.name))
    tasks = [(task.seats, task.name) for task in batch.tasks]
    with Worker() as worker:
        elector = Elector(calls, batch.settings.engine, batch.time_limit, worker)
        elector.prepare()
        stage = partial(committee_rows, elector=elector)
        _run(batch, BallotFile(ballots), stage, lambda _: tasks, output)


def threshold_batch(plan: StrPath, committees: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch, file = ScoreBatch.read(plan), BallotFile(ballots)
    if batch.time_limit:
        warm_up(axiom=next(iter(batch.scores)))
    stage = partial(threshold_rows, axioms=list(batch.scores), limit=batch.time_limit)
    recheck = partial(recheck_sample, election_of=file.election, seed=Path(plan).stem)
    _run(batch, file, stage, _committees(batch, committees), output, recheck)


def measure_batch(plan: StrPath, committees: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch = MeasureBatch.read(plan)
    for name, version in batch.scores.items():
        check_as_planned(name, version, measure_version(name))
    stage = partial(measure_rows, names=list(batch.scores))
    _run(batch, BallotFile(ballots), stage, _committees(batch, committees), output)


def frontier_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch = FrontierBatch.read(plan)
    sizes = [task.seats for task in batch.tasks]
    _run(batch, BallotFile(ballots), frontier_rows, lambda _: sizes, output)


def prevalence_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch = PrevalenceBatch.read(plan)
    tasks = [(task.seats, task.name) for task in batch.tasks]
    stage = partial(prevalence_rows, count=batch.committees, limit=batch.time_limit)
    _run(batch, BallotFile(ballots), stage, lambda _: tasks, output)


def _run(
    batch: TaskBatch,
    ballots: BallotFile,
    stage: Stage,
    tasks_of: Callable[[Subject], Any],
    output: StrPath,
    check: Callable[[list[Row]], None] = lambda rows: None,
) -> None:
    rows: list[Row] = []
    with journal(output) as once:
        for election_id, election in ballots.elections(progress(batch.seeds, batch.STAGE)):
            subject = Subject(election_id, election, batch.seeds[election_id])
            rows += stage(subject, tasks_of(subject), once)
        check(rows)
        write_parquet(output, batch.COLUMNS, [rows])


def _committees(batch: ScoreBatch, path: StrPath) -> Callable[[Subject], list[Row]]:
    """The batch's own among an election's stored committees."""
    stored, sizes = defaultdict(list), defaultdict(list)
    for row in read_rows(path):
        stored[row["election_id"]].append(row)
    for task in batch.tasks:
        sizes[task.name].append(task.seats)

    def planned(subject: Subject) -> list[Row]:
        ks = {rule: ks_for(asked, subject.election.m) for rule, asked in sizes.items()}
        return [row for row in stored[subject.id] if {None, row["k"]} & {*ks.get(row["rule"], ())}]

    return planned
