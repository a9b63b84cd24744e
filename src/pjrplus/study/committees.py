"""Stage 2: run the rules, each call under the time limit; and cross-check the fast engine."""

import heapq
import json
from collections.abc import Iterator
from functools import partial

from pjrplus.election import Election
from pjrplus.errors import InputError
from pjrplus.rules import FAST_RULES, elect, find_rule
from pjrplus.study import columns
from pjrplus.study.ballots import BallotFile
from pjrplus.study.grid import RECORDED, Config, Work, derive_seed
from pjrplus.study.job import CheckFailed, log, progress
from pjrplus.study.plan import read_batch
from pjrplus.study.store import Record, StrPath, read_records, write_parquet
from pjrplus.study.worker import Worker


def elect_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch = read_batch(plan)
    # Import the rules before the worker is forked, so that no time limit pays for it.
    for rule in {rule for _, rule, _ in batch["tasks"]} - {RECORDED}:
        find_rule(rule, batch["settings"]["engine"])
    with Worker() as worker:
        rows = list(_committees(batch, BallotFile(ballots), worker))
    write_parquet(output, columns.COMMITTEE, [rows])


def _committees(batch: Config, ballots: BallotFile, worker: Worker) -> Iterator[Record]:
    engine, limit = batch["settings"]["engine"], batch["time_limit"]
    for election_id, seed in progress(batch["seeds"].items(), "electing"):
        election = ballots.election(election_id)
        for k in sorted({k for k, _, _ in batch["tasks"] if k > election.m}):
            log.warning("%s: no rows for k = %d, as m = %d", election_id, k, election.m)
        for k, rule, _ in batch["tasks"]:
            row = {"election_id": election_id, "k": k, "rule": rule}
            if rule == RECORDED:
                if funded := ballots.funded(election_id):
                    yield row | {"k": len(funded), "status": "ok", "committee": funded}
            elif k <= election.m:
                committee = _elect(worker, limit, election, row, engine, derive_seed(seed, k))
                yield row | {"status": "ok" if committee else "timeout", "committee": committee}


def _elect(
    worker: Worker, limit: float, election: Election, row: Record, engine: str, seed: int = 0
) -> list[str] | None:
    where = f"{row['election_id']}, k = {row['k']}"
    call = partial(elect, engine=engine, seed=seed)
    try:
        return list(worker.call(limit, call, election, row["k"], row["rule"]))
    except TimeoutError:
        log.warning("%s: %s (%s) passed the limit of %g s", where, row["rule"], engine, limit)
        return None
    except (InputError, RuntimeError) as error:
        raise type(error)(f"{where}, {row['rule']}: {error}") from None


def crosscheck(
    ballots: list[StrPath],
    committees: list[StrPath],
    work: list[Work],
    output: StrPath,
    config: str,
) -> None:
    """Recompute a seeded sample of each fast rule's committees with pabutools."""
    settings = json.loads(config)
    files = {name: file for file in map(BallotFile, ballots) for name in file.position}
    find_rule("av")
    rows = []
    with Worker() as worker:
        for row in progress(_sample(committees, work, settings), "cross-checking"):
            election = files[row["election_id"]].election(row["election_id"])
            reference = _elect(worker, settings["rule_time_limit"], election, row, "pabutools")
            if reference not in (None, row["committee"]):
                raise CheckFailed(
                    f"{row['election_id']}, k = {row['k']}, {row['rule']}: the fast engine "
                    f"elected {row['committee']}, but pabutools {reference}"
                )
            rows.append(row | {"status": "agrees" if reference else "timeout"})
    write_parquet(output, columns.CROSSCHECK, [rows], config)


def _sample(committees: list[StrPath], work: list[Work], settings: Config) -> list[Record]:
    def draw(row: Record) -> int:
        return derive_seed(settings["seed"], row["election_id"], row["k"], row["rule"])

    wanted = {item.cell.election_id(at): item for item in work for at in range(item.samples)}
    chosen: dict[str, list[Record]] = {rule: [] for rule in FAST_RULES}
    for path in committees:
        for row in read_records(path):
            item = wanted.get(row["election_id"])
            in_study = item and row["k"] in item.ks and row["rule"] in item.rules
            if in_study and row["rule"] in chosen and row["status"] == "ok":
                chosen[row["rule"]].append(row)
        for rule, rows in chosen.items():
            chosen[rule] = heapq.nsmallest(settings["crosscheck"], rows, key=draw)
    return [row for rows in chosen.values() for row in rows]
