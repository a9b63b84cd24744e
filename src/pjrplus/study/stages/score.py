"""The exact thresholds of a batch of committees, each checked as it is made."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from pjrplus.axioms import BASIC_AXIOMS, Proposal, Threshold, threshold, threshold_of
from pjrplus.axioms.instance import Instance
from pjrplus.election import Election
from pjrplus.errors import TimeLimitError
from pjrplus.exact import fraction_text
from pjrplus.study.progress import progress
from pjrplus.study.stages.checks import check_guarantee, check_thresholds
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, read_rows, write_parquet


def threshold_batch(
    committees: StrPath, ballots: StrPath, output: StrPath, axiom: str = "", time_limit: str = ""
) -> None:
    """The basic axioms together, or one further axiom under a time limit."""
    if axiom:
        # So that no time limit pays for compiling.
        threshold(Election.from_ballots([[0, 2], [0, 2], [1, 2]]), [0, 1], axiom)
    axioms, limit = ([axiom], float(time_limit)) if axiom else (BASIC_AXIOMS, None)
    rows = _rows(read_rows(committees), BallotFile(ballots), axioms, limit)
    write_parquet(output, columns.THRESHOLD | columns.SPENT | columns.FURTHER, [list(rows)])


def _rows(
    committees: list[Row], ballots: BallotFile, axioms: Sequence[str], limit: float | None
) -> Iterator[Row]:
    by_election = groupby(progress(committees, "thresholds"), lambda row: row["election_id"])
    for election_id, rows in by_election:
        election = ballots.election(election_id)
        # Rules often agree, so each committee is scored once.
        scored: dict[tuple, list[Row]] = {}
        for row in rows:
            if row["status"] != "ok":
                yield from (row | {"axiom": axiom} for axiom in axioms)
                continue
            if (committee := tuple(row["committee"])) not in scored:
                scored[committee] = _score(Instance(election, committee), row, axioms, limit)
            for whole in (row | fields for fields in scored[committee]):
                check_guarantee(whole, bool(election.money))
                yield whole


def _score(instance: Instance, row: Row, axioms: Sequence[str], limit: float | None) -> list[Row]:
    try:
        found = {axiom: threshold_of(instance, axiom, "mincut", "hare", limit) for axiom in axioms}
    except TimeLimitError as late:
        bounds = columns.float_and_exact("tau_lower", late.lower) | columns.float_and_exact(
            "tau_upper", late.upper
        )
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
