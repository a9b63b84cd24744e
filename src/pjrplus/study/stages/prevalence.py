"""The share of random committees that satisfy each axiom (Boehmer, Glessen and Peters)."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from pjrplus.axioms import verdicts_of
from pjrplus.axioms.instance import Instance
from pjrplus.election import Election
from pjrplus.study.design.batches import PrevalenceBatch
from pjrplus.study.design.grid import derive_seed
from pjrplus.study.progress import progress
from pjrplus.study.stages.journal import Once, journal
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, write_parquet


def prevalence_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    with journal(output) as once:
        rows = list(_rows(PrevalenceBatch.read(plan), BallotFile(ballots), once))
        write_parquet(output, columns.PREVALENCE, [rows])


def _rows(batch: PrevalenceBatch, ballots: BallotFile, once: Once) -> Iterator[Row]:
    for election_id, seed in progress(batch.seeds.items(), "drawing committees"):
        if election_id not in ballots.position:
            continue
        election = ballots.election(election_id)
        for k, tasks in groupby(batch.tasks, lambda task: task.k):
            if k <= election.m:
                row = {"election_id": election_id, "k": k, "committees": batch.committees}
                axioms = [task.name for task in tasks]
                counts = once(row, _satisfying, election, k, axioms, batch.committees, seed)
                yield from (
                    row | {"axiom": a, "satisfied": counts[a] / batch.committees} for a in axioms
                )


def _satisfying(
    election: Election, k: int, axioms: list[str], count: int, seed: int
) -> dict[str, int]:
    """All axioms see the same committees, which are drawn uniformly and independently."""
    labels, counts = np.array(election.candidates, object), dict.fromkeys(axioms, 0)
    rng = np.random.default_rng(derive_seed(seed, k, "prevalence"))
    for _ in range(count):
        instance = Instance(election, labels[rng.permutation(election.m)[:k]].tolist())
        for axiom, holds in verdicts_of(instance, axioms).items():
            counts[axiom] += holds
    return counts
