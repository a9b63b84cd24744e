"""Run the rules on a batch of elections, each call under the time limit."""

from collections.abc import Iterator

from pjrplus.election import Election
from pjrplus.errors import InputError
from pjrplus.plugins import built_in
from pjrplus.rules import RULES, elect, find_rule, rule_entry
from pjrplus.study.design.batches import ElectBatch
from pjrplus.study.design.grid import RECORDED, derive_seed
from pjrplus.study.progress import log, progress
from pjrplus.study.stages.checks import check_as_planned
from pjrplus.study.stages.journal import Once, journal
from pjrplus.study.stages.warm_up import warm_up_rule
from pjrplus.study.stages.worker import Worker
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, write_parquet


def elect_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch = ElectBatch.read(plan)
    engine = batch.settings.engine
    # Before the worker is forked. Others' rules are only loaded, since they may need a larger k.
    for rule, version in {task[1:] for task in batch.tasks if task.name != RECORDED}:
        find_rule(rule, engine)
        check_as_planned(rule, version, rule_entry(rule).version)
        if rule in RULES and (engine == "fast" or not RULES[rule].fast):
            warm_up_rule(rule)
    with Worker() as worker, journal(output) as once:
        rows = list(_committees(batch, BallotFile(ballots), worker, once))
        write_parquet(output, columns.COMMITTEE | columns.PROVED, [rows])


def _committees(
    batch: ElectBatch, ballots: BallotFile, worker: Worker, once: Once
) -> Iterator[Row]:
    engine, limit = batch.settings.engine, batch.time_limit
    for election_id, election in ballots.elections(progress(batch.seeds, "electing")):
        for k in sorted({k for k, _, _ in batch.tasks if k > election.m}):
            log.warning("%s: no rows for k = %d, as m = %d", election_id, k, election.m)
        for k, rule, _ in batch.tasks:
            row = {"election_id": election_id, "k": k, "rule": rule}
            if rule == RECORDED:
                if funded := election.recorded:
                    yield row | {"k": len(funded), "status": "ok", "committee": funded}
            elif k <= election.m:
                own_seed = derive_seed(batch.seeds[election_id], k)
                found = once(row, elect_in_time, worker, limit, election, row, engine, own_seed)
                if found is None:
                    yield row | {"k": k or None, "status": "timeout"}
                else:
                    yield row | found | {"k": len(found["committee"]), "status": "ok"}


def elect_in_time(
    worker: Worker, limit: float, election: Election, row: Row, engine: str, seed: int = 0
) -> Row | None:
    where = f"{row['election_id']}, k = {row['k']}"
    try:
        k = None if election.money else row["k"]
        return worker.call(limit, _elect, k, row["rule"], engine, seed, shared=election)
    except TimeoutError:
        log.warning("%s: %s (%s) passed the limit of %g s", where, row["rule"], engine, limit)
        return None
    except (InputError, RuntimeError) as error:
        raise type(error)(f"{where}, {row['rule']}: {error}") from None


def _elect(election: Election, k: int | None, rule: str, engine: str, seed: int) -> Row:
    if rule in RULES and RULES[rule].proof:
        best = built_in("rules", RULES[rule].proof)(election, k)
        return {"committee": list(best.committee), "proved": best.proved}
    return {"committee": list(elect(election, k, rule, engine=engine, seed=seed))}
