"""`tau-search`: its time, and how often it finds the optimum."""

import math
from functools import partial
from itertools import combinations, product

from benchmarks.elections import MODELS, sampled
from benchmarks.measure import header, median_time, ms, row, target
from pjrplus import elect, find_violation, threshold
from pjrplus.models import sample_election


def search_time() -> None:
    """tau-search at n = 150, m = 40, k = 10"""
    header("election", "ms")
    times = []
    for model in MODELS:
        search = partial(elect, k=10, rule="tau-search")
        times.append(median_time(search, sampled(model, 150, 40, 10)[0])[0])
        row(model, ms(times[-1]))
    print()
    target("most seconds", max(times), at_most=0.3)


def trial() -> None:
    """tau-search against every committee, at n = 100, m = 20, k = 6"""
    excess = []
    for model, seed in product(MODELS, range(8)):
        election = sample_election(*MODELS[model], 100, 20, seed)
        found = lowest = threshold(election, elect(election, 6, "tau-search")).value
        for committee in combinations(election.candidates, 6):
            # JR is the quickest way to see that a committee is no better.
            if lowest and not find_violation(election, committee, "jr", lowest):
                lowest = min(lowest, threshold(election, committee).value)
        excess.append(found / lowest - 1 if lowest else math.inf if found else 0)
    print(
        f"- optimal on {excess.count(0)} of {len(excess)}; at worst {float(max(excess)):.1%} above"
    )
