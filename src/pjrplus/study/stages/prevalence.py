"""The share of random committees that satisfy each axiom (Boehmer, Glessen and Peters)."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from pjrplus.axioms import verdicts_of
from pjrplus.axioms.instance import Instance
from pjrplus.study.design.batches import PrevalenceBatch
from pjrplus.study.design.grid import derive_seed
from pjrplus.study.progress import progress
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Row, write_parquet


def prevalence_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    rows = _rows(PrevalenceBatch.read(plan), BallotFile(ballots))
    write_parquet(output, columns.PREVALENCE, [list(rows)])


def _rows(batch: PrevalenceBatch, ballots: BallotFile) -> Iterator[Row]:
    """All axioms see the same committees, which are drawn uniformly and independently."""
    for election_id, seed in progress(batch.seeds.items(), "drawing committees"):
        if election_id not in ballots.position:
            continue
        election = ballots.election(election_id)
        labels = np.array(election.candidates, object)
        for k, tasks in groupby(batch.tasks, lambda task: task.k):
            if k > election.m:
                continue
            axioms, counts = [task.name for task in tasks], Counter[str]()
            rng = np.random.default_rng(derive_seed(seed, k, "prevalence"))
            for _ in range(batch.committees):
                instance = Instance(election, labels[rng.permutation(election.m)[:k]].tolist())
                for axiom, holds in verdicts_of(instance, axioms).items():
                    counts[axiom] += holds
            row = {"election_id": election_id, "k": k, "committees": batch.committees}
            for axiom in axioms:
                yield row | {"axiom": axiom, "satisfied": counts[axiom] / batch.committees}
