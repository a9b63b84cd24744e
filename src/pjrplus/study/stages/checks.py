"""The run's checks on itself. They read the definitions directly, and use no solver."""

from collections.abc import Collection, Iterable
from fractions import Fraction

import numpy as np

from pjrplus.axioms import Threshold, Violation
from pjrplus.election import Election, Label, committee_columns
from pjrplus.errors import CheckFailed
from pjrplus.rules import GUARANTEES
from pjrplus.study.storage.parquet import Record


def is_witness(
    election: Election, committee: Collection[Label], axiom: str, alpha: Fraction, claim: Violation
) -> bool:
    winners, k = committee_columns(election, committee), len(committee)
    (candidate,) = committee_columns(election, [claim.candidate])
    rows = np.array(claim.voters, np.int64)
    if len(rows) == 0 or (np.diff(rows) <= 0).any() or candidate in winners:
        return False
    sizes = election.indptr[rows + 1].astype(np.int64) - election.indptr[rows]
    offsets = (election.indptr[rows] - (sizes.cumsum() - sizes)).repeat(sizes)
    approved = election.indices[offsets + np.arange(len(offsets))]
    approvers = np.bincount(approved, minlength=election.m)
    if axiom == "ejr+":
        voter = np.arange(len(rows)).repeat(sizes)
        seats = np.bincount(voter[np.isin(approved, winners, kind="table")], minlength=1).max()
    else:
        seats = np.count_nonzero(approvers[winners])
    return bool(
        approvers[candidate] == len(rows)
        and seats < claim.level <= (1 if axiom == "jr" else k)
        and claim.size == int(election.weights[rows].sum())
        and claim.size * k >= alpha * claim.level * election.n
    )


def check_thresholds(election: Election, row: Record, found: dict[str, Threshold]) -> None:
    where = f"{row['election_id']}, k = {row['k']}, {row['rule']}"
    for axiom, result in found.items():
        if result.witness is None:
            sound = result.value == 0
        else:
            sound = is_witness(election, row["committee"], axiom, result.value, result.witness)
        if not sound:
            raise CheckFailed(f"{where}: the {axiom} witness does not meet the definition")
    if not found["jr"].value <= found["pjr+"].value <= found["ejr+"].value:
        raise CheckFailed(f"{where}: tau(JR) <= tau(PJR+) <= tau(EJR+) does not hold")
    if (promised := GUARANTEES.get(row["rule"])) and found[promised].value >= 1:
        raise CheckFailed(f"{where}: this rule always satisfies {promised}, but tau >= 1")


def check_methods_agree(timings: Iterable[Record]) -> None:
    first: dict[tuple, Record] = {}
    for row in timings:
        if row["status"] == "ok":
            other = first.setdefault((row["election_id"], row["k"], row["case"]), row)
            if other["answer"] != row["answer"]:
                raise CheckFailed(
                    f"{row['election_id']}, k = {row['k']}, case {row['case']}: {other['method']} "
                    f"answers {other['answer']}, but {row['method']} {row['answer']}"
                )
