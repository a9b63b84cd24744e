"""The fast engine beside pabutools."""

from functools import partial
from statistics import geometric_mean

from benchmarks.elections import RESAMPLING, SPARSE, sampled
from benchmarks.measure import header, median_time, ms, row, target
from pjrplus import Election, elect
from pjrplus.rules import ENGINES, FAST_RULES


def fast_engine() -> None:
    """one committee at n = 1,000, m = 100, k = 20, conversion included"""
    header("election", "rule", "pabutools, ms", "fast, ms", "ratio")
    means = []
    for model in (SPARSE, RESAMPLING):
        election, ratios = sampled(model, 1_000)[0], []
        for rule in FAST_RULES:
            runs = []
            for engine in ENGINES:
                elect(Election.from_ballots([[0]]), 1, rule, engine=engine)
                runs.append(median_time(partial(elect, k=20, rule=rule, engine=engine), election))
            (peer, expected), (ours, committee) = runs
            if committee != expected:
                raise AssertionError(f"{model}, {rule}: the engines differ")
            ratios.append(peer / ours)
            row(model, rule, ms(peer), ms(ours), f"{ratios[-1]:,.0f}")
        means.append(geometric_mean(ratios))
    print()
    target("lower of the two geometric means", min(means), at_least=30)
