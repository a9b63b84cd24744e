"""Thresholds and rules under costs, on real budgets."""

from functools import partial
from statistics import geometric_mean

from benchmarks.measure import DATA, header, median_time, ms, race, row, target
from pjrplus import elect, threshold
from pjrplus.formats import read_file
from pjrplus.rules import ENGINES, RULES


def budgets() -> None:
    """Warsaw 2026 and Wieliczka 2023, from Pabulib"""
    if not DATA.exists():
        print(f"- not measured: {DATA} is not here")
        return
    times = []
    for costs in (False, True):
        election = read_file(DATA / "pabulib/Poland_Warszawa_2026.pb", costs=costs)
        times.append(median_time(partial(threshold, committee=election.origin.funded), election)[0])
    print(f"- tau on Warsaw: {ms(times[0])} ms in seats, {ms(times[1])} ms in money")
    target("their ratio", times[1] / times[0], at_most=5)
    print()
    election = read_file(DATA / "pabulib/Poland_Wieliczka_2023_Green_Budget.pb", costs=True)
    header("rule", "pabutools, ms", "fast, ms", "ratio")
    ratios = []
    for rule in (name for name, rule in RULES.items() if rule.takes_costs and rule.fast):
        calls = (partial(elect, rule=rule, engine=engine) for engine in ENGINES)
        elect(election, rule=rule, engine="fast")
        peer, ours = race(rule, *calls, election)
        ratios.append(peer / ours)
        row(rule, ms(peer), ms(ours), f"{ratios[-1]:,.0f}")
    print()
    target("geometric mean", geometric_mean(ratios), at_least=100)
