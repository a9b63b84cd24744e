"""The run's checks on itself. They read the definitions directly, and use no solver."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from pjrplus.axioms import AXIOMS, Threshold, Violation
from pjrplus.axioms.holdings import Group
from pjrplus.axioms.instance import Instance
from pjrplus.election import committee_columns
from pjrplus.errors import CheckFailed
from pjrplus.rules import COST_GUARANTEES, GUARANTEES
from pjrplus.study.storage.parquet import Record


def is_witness(instance: Instance, axiom: str, alpha: Fraction, claim: Violation) -> bool:
    election, group, together = (
        instance.election,
        Group(instance, claim.voters),
        AXIOMS[axiom].together,
    )
    (candidate,) = committee_columns(election, [claim.candidate])
    if len(group.rows) == 0 or (np.diff(group.rows) <= 0).any():
        return False
    level = claim.level * (election.money.scale if election.money else 1)
    seats, price = group.seats(together), int(instance.prices[candidate])
    has = group.has(instance.prices, together) if election.money else seats
    return bool(
        instance.claimable[candidate]
        and group.approvers[candidate] == len(group.rows)
        and (seats < instance.k or instance.fits[candidate])
        and has + price <= level <= (price if axiom == "jr" else instance.top_level)
        and claim.size == int(election.weights[group.rows].sum())
        and claim.size * instance.budget >= alpha * level * election.n
    )


def check_thresholds(instance: Instance, row: Record, found: dict[str, Threshold]) -> None:
    where = f"{row['election_id']}, k = {row['k']}, {row['rule']}"
    for axiom, result in found.items():
        if result.witness is None:
            sound = result.value == 0
        else:
            sound = is_witness(instance, axiom, result.value, result.witness)
        if not sound:
            raise CheckFailed(f"{where}: the {axiom} witness does not meet the definition")
    if not found["jr"].value <= found["pjr+"].value <= found["ejr+"].value:
        raise CheckFailed(f"{where}: tau(JR) <= tau(PJR+) <= tau(EJR+) does not hold")
    guarantees = COST_GUARANTEES if instance.election.money else GUARANTEES
    if (promised := guarantees.get(row["rule"])) and found[promised].value >= 1:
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
