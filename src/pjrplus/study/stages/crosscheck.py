"""Recompute a seeded sample of each fast rule's committees with pabutools."""

import heapq

from pjrplus.errors import CheckFailed
from pjrplus.rules import RULES, find_rule
from pjrplus.study.design.grid import Work, derive_seed
from pjrplus.study.progress import progress
from pjrplus.study.stages.elect import elect_in_time
from pjrplus.study.stages.worker import Worker
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.parquet import Batches, Results, Row, read_current


def crosscheck(
    results: Results,
    work: list[Work],
    ballots: Batches,
    committees: Batches,
    count: int,
    limit: float,
) -> None:
    files: dict[str, BallotFile] = {}
    for path, outdated in ballots.items():
        file = BallotFile(path)
        files |= dict.fromkeys(file.position.keys() - outdated.get("election_id", ()), file)
    find_rule("av")
    rows = []
    with Worker() as worker:
        for row in progress(_sample(committees, work, count), "cross-checking"):
            election = files[row["election_id"]].election(row["election_id"])
            reference = elect_in_time(worker, limit, election, row, "pabutools")
            if reference and reference["committee"] != row["committee"]:
                raise CheckFailed(
                    f"{row['election_id']}, k = {row['k']}, {row['rule']}: the fast engine "
                    f"elected {row['committee']}, but pabutools {reference['committee']}"
                )
            rows.append(row | {"status": "timeout" if reference is None else "agrees"})
    results.write("crosscheck", columns.CROSSCHECK, [rows])


def _sample(committees: Batches, work: list[Work], count: int) -> list[Row]:
    def draw(row: Row) -> int:
        return derive_seed(work[0].cell.root_seed, row["election_id"], row["k"], row["rule"])

    wanted = {name: item for item in work for name in item.election_ids()}
    chosen: dict[str, list[Row]] = {rule: [] for rule in RULES if RULES[rule].fast}
    for path, outdated in committees.items():
        for row in read_current(path, outdated).to_pylist():
            item, rule = wanted.get(row["election_id"]), row["rule"]
            in_study = item and (item.has_costs or row["k"] in item.ks) and rule in item.rules
            if in_study and rule in chosen and row["status"] == "ok":
                chosen[rule].append(row)
        for rule, rows in chosen.items():
            chosen[rule] = heapq.nsmallest(count, rows, key=draw)
    return [row for rows in chosen.values() for row in rows]
