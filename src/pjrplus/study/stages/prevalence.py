"""The stage that tests random committees against the axioms (Boehmer, Glessen and Peters)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from pjrplus.axioms import verdicts_of
from pjrplus.axioms.instance import Instance
from pjrplus.study.design.grid import derive_seed, ks_for
from pjrplus.study.design.settings import Seats
from pjrplus.study.progress import log
from pjrplus.study.stages.stage import Once, Subject
from pjrplus.study.storage.parquet import Row


def prevalence_rows(
    subject: Subject,
    tasks: Iterable[tuple[Seats, str]],
    once: Once,
    count: int,
    limit: float | None,
) -> Iterator[Row]:
    axioms: defaultdict[int, dict[str, None]] = defaultdict(dict)
    for seats, axiom in tasks:
        for k in ks_for([seats], subject.election.m):
            axioms[k][axiom] = None
    for k in axioms:
        row = {"election_id": subject.id, "k": k, "committees": count}
        shares = once(row, _shares, subject, k, list(axioms[k]), count, limit)
        yield from (row | share for share in shares)


def _shares(
    subject: Subject, k: int, axioms: list[str], count: int, limit: float | None
) -> list[Row]:
    """All axioms see the same committees, which are drawn uniformly and independently."""
    election, rng = (
        subject.election,
        np.random.default_rng(derive_seed(subject.seed, k, "prevalence")),
    )
    labels, verdicts = np.array(election.candidates, object), Counter[tuple[str, bool | None]]()
    for _ in range(count):
        instance = Instance(election, labels[rng.permutation(election.m)[:k]].tolist())
        verdicts.update(verdicts_of(instance, axioms, limit).items())

    def share(axiom: str) -> Row:
        holds, late = verdicts[axiom, True], verdicts[axiom, None]
        if not late:
            return {"satisfied": holds / count}
        log.warning("%s timed out on %d of %d random committees", axiom, late, count)
        return {"satisfied_low": holds / count, "satisfied_high": (holds + late) / count}

    return [{"axiom": axiom} | share(axiom) for axiom in axioms]
