"""Many committees, and all losers, of one election."""

import re
import time
import tracemalloc
from functools import partial
from statistics import geometric_mean
from timeit import repeat
from typing import Any

import numba
import numpy as np

from benchmarks.measure import DATA, median_time, ms, row, target
from benchmarks.release import RELEASE, beside
from pjrplus import Election, claims, elect, optimum, satisfies, verdicts
from pjrplus.axioms import BASIC_AXIOMS
from pjrplus.axioms.by_loser import claims_above
from pjrplus.axioms.counting import columns
from pjrplus.axioms.instance import Instance
from pjrplus.errors import InputError
from pjrplus.formats import read_file

COMMITTEES = 1_000
LOOP = "lambda e, committees, axiom: [satisfies(e, own, axiom) for own in committees]"
MANY = "lambda e, committees, axiom: verdicts(e, committees, axiom).tolist()"


def _drawn(election: Election, k: int, count: int = COMMITTEES) -> list[list]:
    rng, labels = np.random.default_rng(1), np.array(election.candidates, object)
    return [labels[rng.permutation(election.m)[:k]].tolist() for _ in range(count)]


@numba.njit(cache=True)
def _bare_passes(words: Any, count: int) -> int:
    """For each committee, read every word of every column once."""
    total = np.uint64(0)
    for salt in range(count):
        for word in range(len(words)):
            total += words[word] ^ np.uint64(salt)
    return total


def _instructions(election: Election) -> str:
    kernel = numba.njit(columns.judge.source)
    kernel(tuple(columns.Columns.of(election)), np.array([[0]]), np.array([0, 1]), True)
    (code,) = kernel.inspect_asm().values()
    kinds = {
        "population counts": r"\bpopcnt|\bvpopcnt|\bcnt\b",
        "vector population counts": r"\bvpsadbw|\bvpopcnt|\budot\b|\buaddlp\b",
        "vector exclusive-ors": r"\bv(?:pxor|xorp|pternlog).*[yz]mm|\beor\b.*16b",
    }
    return ", ".join(f"{len(re.findall(kinds[kind], code))} {kind}" for kind in kinds)


def _real_elections() -> dict[str, Election]:
    found = {}
    for path in sorted(DATA.glob("pabulib/*.pb")):
        try:
            found[path.stem] = read_file(path)
        except InputError:
            continue
    return {name: election for name, election in found.items() if election.m >= 20}


def random_committees() -> None:
    """1,000 committees with k = m/2, as lists of labels, beside a loop on release 0.3.0"""
    if not (elections := _real_elections()):
        print(f"- not measured: {DATA} is not here")
        return
    ratios: dict[str, list[tuple[float, float]]] = {axiom: [] for axiom in BASIC_AXIOMS}
    titles = "election", "n, m", "axiom", "loop, ms", "verdicts, ms", "ratio", "bare passes"
    with beside(RELEASE, *titles) as (old, new):
        for name, election in elections.items():
            committees, words = _drawn(election, election.m // 2), columns.Columns.of(election).bits
            bare = min(repeat(partial(_bare_passes, words.ravel(), COMMITTEES), number=1))
            for axiom in BASIC_AXIOMS:
                old(election, LOOP, committees=committees[:3], axiom=axiom)
                loop, expected = old(election, LOOP, committees=committees, axiom=axiom)
                turns = [new(election, MANY, committees=committees, axiom=axiom) for _ in range(3)]
                ours, answer = min(turns)
                if answer != expected:
                    raise AssertionError(f"{name}: the verdicts for {axiom} differ")
                ratios[axiom].append((loop / ours, ours / bare))
                size, shown = (
                    f"{election.n:,}, {election.m}",
                    (f"{x:.1f}" for x in ratios[axiom][-1]),
                )
                row(name, size, axiom, ms(loop), ms(ours), *shown)
    for axiom, own in ratios.items():
        lead, passes = map(geometric_mean, zip(*own, strict=True))
        print(f"- {axiom}: {lead:.1f} times as fast, and {passes:.1f} bare passes")
        if axiom != "pjr+":
            target(f"geometric mean, {axiom}", lead, at_least=50)
    print(f"- in the machine code: {_instructions(election)}")


def _sparse(n: int, m: int, size: int, weights: Any = None) -> Election:
    return Election.from_ballots(
        np.random.default_rng(1).integers(m, size=(n, size)).tolist(), range(m), weights
    )


def wide_and_sparse() -> None:
    """100 committees of 50 at n = 100,000 and m = 20,000, with 5 approvals each"""
    election = _sparse(100_000, 20_000, 5)
    committees = _drawn(election, 50, 100)
    loop = median_time(lambda own: [satisfies(own, each) for each in committees], election)[0]
    ours = median_time(partial(verdicts, committees=committees), election)[0]
    target("time over a loop's", ours / loop, at_most=1.1)
    tracemalloc.start()
    verdicts(election, committees)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    own = election.indices.nbytes + election.indptr.nbytes + election.weights.nbytes
    target("peak memory over the election's", peak / own, at_most=4)


def stalls() -> None:
    """`claims` at (50,000, 2,000, 100), and `optimum` for 1 s on weights near 10^18"""
    election = _sparse(50_000, 2_000, 10)
    committee = elect(election, 100, "av")
    for axiom in BASIC_AXIOMS:
        claims(election, committee, axiom)
        every = median_time(partial(claims, committee=committee, axiom=axiom), election)[0]
        bare = median_time(
            lambda own, axiom=axiom: claims_above(Instance(own, committee), axiom, (0, 1)), election
        )[0]
        print(f"- {axiom}: claims takes {ms(every)} ms, and claims_above {ms(bare)} ms")
        if axiom == "pjr+":
            target("their ratio", every / bare, at_most=5)
    weights = [
        10**18 + int(extra) for extra in np.random.default_rng(1).integers(10**17, size=20_000)
    ]
    optimum(_sparse(200, 30, 3, weights[:200]), 8, time_limit=1)
    heavy, began = _sparse(20_000, 1_000, 10, weights), time.perf_counter()
    optimum(heavy, 300, time_limit=1)
    target("optimum, s", time.perf_counter() - began, at_most=2)
