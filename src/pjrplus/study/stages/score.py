"""The exact thresholds of a batch of committees, each checked as it is made."""

from collections.abc import Iterator
from itertools import groupby

from pjrplus.axioms import AXIOMS, Threshold, threshold_of
from pjrplus.axioms.instance import Instance
from pjrplus.exact import fraction_text
from pjrplus.study.progress import progress
from pjrplus.study.stages.checks import check_thresholds
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Record, read_records, write_parquet


def threshold_batch(committees: StrPath, ballots: StrPath, output: StrPath) -> None:
    rows = _rows(read_records(committees), BallotFile(ballots))
    write_parquet(output, columns.THRESHOLD | columns.SPENT, [list(rows)])


def _rows(committees: list[Record], ballots: BallotFile) -> Iterator[Record]:
    by_election = groupby(progress(committees, "thresholds"), lambda row: row["election_id"])
    for election_id, rows in by_election:
        election = ballots.election(election_id)
        for row in rows:
            if row["status"] != "ok":
                yield from (row | {"axiom": axiom} for axiom in AXIOMS)
                continue
            instance = Instance(election, row["committee"])
            found = {axiom: threshold_of(instance, axiom, "mincut") for axiom in AXIOMS}
            check_thresholds(instance, row, found)
            if election.money:
                row |= columns.twins("spent", election.money.in_currency(instance.spent))
            yield from (row | {"axiom": axiom} | _fields(found[axiom]) for axiom in AXIOMS)


def _fields(found: Threshold) -> Record:
    tau, witness = found.value, found.witness
    fields: Record = columns.twins("tau", tau) | {"satisfied": tau < 1}
    if witness:
        fields["witness_candidate"] = witness.candidate
        for name, value in (("witness_level", witness.level), ("witness_size", witness.size)):
            fields[name], fields[f"{name}_exact"] = columns.if_fits(value), fraction_text(value)
    return fields
