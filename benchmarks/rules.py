"""The fast engine beside pabutools and other outside code."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks.elections import RESAMPLING, SPARSE, polkadot_shaped, sampled
from benchmarks.measure import DATA, header, median_time, ms, race, row, target
from pjrplus import Election, check, elect, read_election
from pjrplus.formats import read_file
from pjrplus.rules import ENGINES, RULES


def fast_engine() -> None:
    """one committee at n = 1,000, m = 100, k = 20, conversion included"""
    header("election", "rule", "pabutools, ms", "fast, ms", "ratio")
    means = []
    for model in (SPARSE, RESAMPLING):
        election, ratios = sampled(model, 1_000)[0], []
        for rule in (name for name in RULES if RULES[name].fast and RULES[name].takes_seats):
            for engine in ENGINES:
                elect(Election.from_ballots([[0]]), 1, rule, engine=engine)
            calls = (partial(elect, k=20, rule=rule, engine=engine) for engine in ENGINES)
            peer, ours = race(f"{model}, {rule}", *calls, election)
            ratios.append(peer / ours)
            row(model, rule, ms(peer), ms(ours), f"{ratios[-1]:,.0f}")
        means.append(geometric_mean(ratios))
    print()
    target("lower of the two geometric means", min(means), at_least=30)


def equal_shares() -> None:
    """on Polkadot's shape with k = 300, and beside muoblpbindings, which is C++ on doubles"""
    staked = polkadot_shaped(stakes=True)[0]
    once, added = (
        median_time(partial(elect, k=300, rule=rule, engine="fast"), staked)[0]
        for rule in ("mes-av", "mes-add1")
    )
    print(f"- with stakes, mes-av takes {ms(once)} ms and mes-add1 {ms(added)} ms")
    target("their ratio", added / once, at_most=20)
    print()
    cases = {
        "Polkadot's shape, no stakes": polkadot_shaped(stakes=False)[0].with_costs([1] * 900, 300),
        "resampling, n = 10,000": sampled(RESAMPLING, 10_000)[0].with_costs([1] * 100, 20),
    }
    for name in ("Wieliczka_2023_Green_Budget", "Warszawa_2026") if DATA.exists() else ():
        cases[name.replace("_", " ")] = read_election(
            DATA / f"pabulib/Poland_{name}.pb", costs=True
        )
    header("election", "muoblpbindings, ms", "mes-av, ms", "ratio", "it buys", "we do too")
    for name, election in cases.items():
        peer, bought = median_time(_outside_rule(election, "equal_shares_utils"), election)
        ours, outcome = median_time(partial(elect, rule="mes-av", engine="fast"), election)
        row(
            name,
            ms(peer),
            ms(ours),
            f"{peer / ours:.1f}",
            len(bought),
            len(set(bought) & set(map(str, outcome))),
        )


def round_budgets(count: int, unit: int) -> Iterator[Election]:
    rng = np.random.default_rng(1)
    for _ in range(count):
        n, m = rng.integers(3, 10), rng.integers(3, 8)
        costs = rng.integers(1, 4, m)
        budget = int(rng.integers(costs.min(), costs.sum())) * unit
        yield Election.from_matrix(rng.random((n, m)) < 0.45).with_costs(costs * unit, budget)


def add_one() -> None:
    """a hundred small budgets with round costs, and beside muoblpbindings' `equal_shares_add1`"""
    for rule in ("mes-add1", "mes-add1-only"):
        elect(next(round_budgets(1, 10**8)), rule=rule)
        began = time.perf_counter()
        for election in round_budgets(100, 10**8):
            elect(election, rule=rule)
        target(f"{rule} on costs near 10^8, s", time.perf_counter() - began, at_most=2)
    print()
    five, costs = [[0, 1], [0, 2, 3], [1, 4], [1], [1, 3, 4]], np.array([1, 2, 1, 1, 1])
    cases = {
        f"five ballots, in units of {unit:,}": Election.from_ballots(five).with_costs(
            costs * unit, 4 * unit
        )
        for unit in (100, 100_000)
    }
    if DATA.exists():
        path = DATA / "pabulib/Poland_Wieliczka_2023_Green_Budget.pb"
        cases["Wieliczka 2023"] = read_file(path, costs=True)
    header("election", "muoblpbindings, ms", "mes-add1, ms", "ratio", "it buys", "we do too")
    for name, election in cases.items():
        peer, bought = median_time(_outside_rule(election, "equal_shares_add1"), election)
        ours, outcome = median_time(partial(elect, rule="mes-add1"), election)
        shared = set(bought) & set(map(str, outcome))
        row(name, ms(peer), ms(ours), f"{peer / ours:.1f}", len(bought), len(shared))


def _outside_rule(election: Election, name: str) -> Callable[[Election], list[str]]:
    """Its input is built beforehand, and it leaves out the completion. Both favour it."""
    import muoblpbindings

    voters, matrix = np.arange(election.n).astype(str), election.to_matrix().tocsc()
    costs = dict(zip(map(str, election.candidates), map(int, election.costs), strict=True))
    supporters = np.split(voters[matrix.indices], matrix.indptr[1:-1])
    # Its totals of utility must fit 32 bits. Its add-one rule itself weighs by the cost.
    unit = math.inf if name.endswith("add1") else 1 + max(costs.values()) * election.n // 2**31
    utilities = {
        label: [(voter, int(max(1, cost // unit))) for voter in own.tolist()]
        for (label, cost), own in zip(costs.items(), supporters, strict=True)
    }
    totals = {label: sum(utility for _, utility in own) for label, own in utilities.items()}
    arguments = voters.tolist(), list(costs), costs, utilities, totals, float(election.budget)
    return lambda _: getattr(muoblpbindings, name)(*arguments)


def tie_note() -> None:
    """`check` with a rule, over `elect` and `check` on its committee, where there is no tie"""
    weights = np.random.default_rng(1).integers(10**6, size=1_000)
    election = Election.from_matrix(sampled(RESAMPLING, 1_000)[0].to_matrix(), weights)
    header("rule", "without the note, ms", "with it, ms", "ratio")
    ratios = []
    for rule in (name for name in RULES if RULES[name].fast and RULES[name].takes_seats):
        k = 5 if rule == "seq-cc" else 20
        if check(election, rule=rule, k=k).notes:
            raise AssertionError(f"{rule} has a tie")
        bare = median_time(lambda own, k=k, rule=rule: check(own, elect(own, k, rule)), election)[0]
        noted = median_time(partial(check, rule=rule, k=k), election)[0]
        ratios.append(noted / bare)
        row(rule, ms(bare), ms(noted), f"{ratios[-1]:.2f}")
    print()
    target("largest ratio", max(ratios), at_most=1.5)
