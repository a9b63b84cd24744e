"""The share of random committees that satisfy each axiom (Boehmer, Glessen and Peters)."""

from itertools import groupby

import numpy as np

from pjrplus.axioms import verdicts_of
from pjrplus.axioms.instance import Instance
from pjrplus.election import Election
from pjrplus.study.design.batches import PrevalenceBatch
from pjrplus.study.design.grid import derive_seed
from pjrplus.study.progress import progress
from pjrplus.study.stages.journal import journal
from pjrplus.study.storage import columns
from pjrplus.study.storage.ballots import BallotFile
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import write_parquet


def prevalence_batch(plan: StrPath, ballots: StrPath, output: StrPath) -> None:
    batch, file, rows = PrevalenceBatch.read(plan), BallotFile(ballots), []
    count = batch.committees
    with journal(output) as once:
        for election_id, seed in progress(batch.seeds.items(), "drawing committees"):
            if election_id not in file.position:
                continue
            election = file.election(election_id)
            for k, tasks in groupby(batch.tasks, lambda task: task.k):
                if k <= election.m:
                    row = {"election_id": election_id, "k": k, "committees": count}
                    axioms = [task.name for task in tasks]
                    held = once(row, _satisfying, election, k, axioms, count, seed)
                    rows += [row | {"axiom": a, "satisfied": held[a] / count} for a in axioms]
        write_parquet(output, columns.PREVALENCE, [rows])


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
