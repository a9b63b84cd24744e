"""The share of random committees that satisfy each axiom (Boehmer, Glessen and Peters)."""

from collections import Counter
from itertools import groupby

import numpy as np

from pjrplus.axioms import verdicts_of
from pjrplus.axioms.instance import Instance
from pjrplus.election import Election
from pjrplus.study.design.batches import PrevalenceBatch
from pjrplus.study.design.grid import derive_seed
from pjrplus.study.progress import log, progress
from pjrplus.study.stages.journal import journal
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, write_parquet


def prevalence_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch, file, rows = PrevalenceBatch.read(plan), BallotFile(ballots), []
    with journal(output) as once:
        for election_id, election in file.elections(progress(batch.seeds, "drawing committees")):
            for k, tasks in groupby(batch.tasks, lambda task: task.k):
                if k <= election.m:
                    row = {"election_id": election_id, "k": k, "committees": batch.committees}
                    axioms = [task.name for task in tasks]
                    shares = once(
                        row, _shares, batch, election, k, axioms, batch.seeds[election_id]
                    )
                    rows += [row | share for share in shares]
        write_parquet(output, columns.PREVALENCE, [rows])


def _shares(
    batch: PrevalenceBatch, election: Election, k: int, axioms: list[str], seed: int
) -> list[Row]:
    """All axioms see the same committees, which are drawn uniformly and independently."""
    labels, verdicts = np.array(election.candidates, object), Counter[tuple[str, bool | None]]()
    rng, count = np.random.default_rng(derive_seed(seed, k, "prevalence")), batch.committees
    for _ in range(count):
        instance = Instance(election, labels[rng.permutation(election.m)[:k]].tolist())
        verdicts.update(verdicts_of(instance, axioms, batch.time_limit).items())

    def share(axiom: str) -> Row:
        holds, late = verdicts[axiom, True], verdicts[axiom, None]
        if not late:
            return {"satisfied": holds / count}
        log.warning("%s timed out on %d of %d random committees", axiom, late, count)
        return {"satisfied_low": holds / count, "satisfied_high": (holds + late) / count}

    return [{"axiom": axiom} | share(axiom) for axiom in axioms]
