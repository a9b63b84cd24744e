"""The exact thresholds of a batch of committees, each checked as it is made."""

import random
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from pjrplus.axioms import Proposal, Threshold, threshold_of
from pjrplus.axioms.instance import Instance
from pjrplus.errors import TimeLimitError
from pjrplus.exact import fraction_text
from pjrplus.study.design.batches import ScoreBatch
from pjrplus.study.design.grid import OWN_SIZE
from pjrplus.study.progress import progress
from pjrplus.study.stages.checks import check_guarantee, check_not_too_low, check_thresholds
from pjrplus.study.stages.journal import Once, journal
from pjrplus.study.stages.warm_up import warm_up
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, read_rows, write_parquet

# The thresholds of each axiom and batch that another method recomputes.
RECHECKS = 4


def threshold_batch(plan: StrPath, committees: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch = ScoreBatch.read(plan)
    if batch.time_limit:
        warm_up(axiom=next(iter(batch.scores)))
    file = BallotFile(ballots)
    with journal(output) as once:
        rows = list(_rows(batch, planned(batch, committees), file, once))
        for axiom in batch.scores:
            own = [row for row in rows if row["axiom"] == axiom and row["status"] == "ok"]
            for row in random.Random(Path(plan).stem).sample(own, min(RECHECKS, len(own))):
                election = file.election(row["election_id"])
                check_not_too_low(Instance(election, row["committee"]), row)
        every = columns.THRESHOLD | columns.SPENT | columns.FURTHER | columns.PROVED
        write_parquet(output, every, [rows])


def planned(batch: ScoreBatch, committees: StrPath) -> list[Row]:
    tasks = {(k, rule) for k, rule, _ in batch.tasks}
    return [
        row
        for row in read_rows(committees)
        if row["election_id"] in batch.seeds
        and tasks & {(row["k"], row["rule"]), (OWN_SIZE, row["rule"])}
    ]


def _rows(
    batch: ScoreBatch, committees: list[Row], ballots: BallotFile, once: Once
) -> Iterator[Row]:
    axioms, limit = list(batch.scores), batch.time_limit
    by_election = groupby(progress(committees, "thresholds"), lambda row: row["election_id"])
    for election_id, rows in by_election:
        election = ballots.election(election_id)
        # Rules often agree, so each committee is scored once.
        scored: dict[tuple, list[Row]] = {}
        for row in rows:
            if row["status"] != "ok":
                yield from (row | {"axiom": axiom} for axiom in axioms)
                continue
            if (members := tuple(row["committee"])) not in scored:
                instance = Instance(election, members)
                scored[members] = once([election_id, members], _score, instance, row, axioms, limit)
            for whole in (row | fields for fields in scored[members]):
                check_guarantee(whole, bool(election.money))
                yield whole


def _score(instance: Instance, row: Row, axioms: Sequence[str], limit: float | None) -> list[Row]:
    try:
        found = {axiom: threshold_of(instance, axiom, "mincut", "hare", limit) for axiom in axioms}
    except TimeLimitError as late:
        bounds = columns.float_and_exact("tau_lower", late.lower)
        bounds |= columns.float_and_exact("tau_upper", late.upper)
        verdict = late.upper < 1 if (late.lower < 1) == (late.upper < 1) else None
        return [bounds | {"axiom": axioms[0], "status": "timeout", "satisfied": verdict}]
    check_thresholds(instance, row, found)
    money = instance.election.money
    spent = columns.float_and_exact("spent", money.in_currency(instance.spent)) if money else {}
    return [{"axiom": axiom} | spent | _fields(found[axiom]) for axiom in axioms]


def _fields(found: Threshold) -> Row:
    tau, witness = found.value, found.witness
    fields: Row = columns.float_and_exact("tau", tau) | {"satisfied": tau < 1}
    if witness:
        fields["witness_candidate"] = witness.candidate
        for name, value in (("witness_level", witness.level), ("witness_size", witness.size)):
            fields[name], fields[f"{name}_exact"] = columns.if_fits(value), fraction_text(value)
    if isinstance(witness, Proposal):
        fields["witness_candidates"] = witness.candidates
    return fields
