"""Recompute a seeded sample of each fast rule's committees with pabutools."""

import heapq
from collections.abc import Callable, Iterator

from pjrplus.election import Election
from pjrplus.errors import CheckFailed
from pjrplus.rules import RULES
from pjrplus.study.design.grid import Work, derive_seed, ks_for
from pjrplus.study.design.settings import RuleCall
from pjrplus.study.progress import progress
from pjrplus.study.stages.elect import Elector
from pjrplus.study.stages.stage import where
from pjrplus.study.stages.worker import Worker
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.parquet import Row
from pjrplus.study.storage.tables import Batches, Rows, Tables


def crosscheck(
    tables: Tables,
    work: list[Work],
    ballots: Batches,
    committees: Rows,
    calls: dict[str, RuleCall],
    count: int,
    limit: float,
) -> None:
    files: dict[str, BallotFile] = {}
    for path, outdated in ballots.outdated.items():
        file = BallotFile(path)
        files |= dict.fromkeys(file.position.keys() - outdated.get("election_id", ()), file)
    sizes = {row["election_id"]: row["m"] for row in ballots.rows(["election_id", "m"])}
    sample = sample_to_check(work, committees, sizes, calls, count)
    check_sample(tables, sample, lambda name: files[name].election(name), calls, limit)


def sample_to_check(
    work: list[Work], committees: Rows, m_of: dict[str, int], calls: dict[str, RuleCall], count: int
) -> list[Row]:
    def draw(row: Row) -> int:
        return derive_seed(work[0].cell.root_seed, row["election_id"], row["k"], row["rule"])

    def in_study(item: Work) -> Iterator[Row]:
        for row in committees.of(item.election_ids):
            is_asked = item.has_costs or row["k"] in ks_for(item.seats, m_of[row["election_id"]])
            if is_asked and row["rule"] in item.rules and row["status"] == "ok":
                yield row

    fast = [rule for rule in RULES if RULES[rule].fast]
    labels = [label for rule in fast for label, call in calls.items() if call.name == rule]
    chosen: dict[str, list[Row]] = {label: [] for label in labels}
    for item in work:
        for row in in_study(item):
            if row["rule"] in chosen:
                chosen[row["rule"]].append(row)
        chosen = {label: heapq.nsmallest(count, rows, key=draw) for label, rows in chosen.items()}
    return [row for rows in chosen.values() for row in rows]


def check_sample(
    tables: Tables,
    sample: list[Row],
    election_of: Callable[[str], Election],
    calls: dict[str, RuleCall],
    limit: float,
) -> None:
    rows = []
    with Worker() as worker:
        elector = Elector({r["rule"]: calls[r["rule"]] for r in sample}, "pabutools", limit, worker)
        elector.prepare()
        for row in progress(sample, "cross-check"):
            reference = elector.elect(election_of(row["election_id"]), row)
            if reference and reference["committee"] != row["committee"]:
                raise CheckFailed(
                    f"{where(row)}: the fast engine elected {row['committee']}, "
                    f"but pabutools {reference['committee']}"
                )
            rows.append(row | {"status": "timeout" if reference is None else "agrees"})
    tables.write("crosscheck", columns.CROSSCHECK, [rows])
