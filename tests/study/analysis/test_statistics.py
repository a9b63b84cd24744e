from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from studies import SMALL

from pjrplus import run_study
from pjrplus.study.analysis import intervals
from pjrplus.study.analysis.exponents import fit
from pjrplus.study.analysis.races import crossing_rows, race_rows
from pjrplus.study.design.settings import Size


def test_a_fit_leaves_out_every_cell_with_a_timeout():
    about = {"source": "s", "method": "sfm", "case": "holds", "m": 9, "k": 3, "status": "ok"}
    rows = [
        about | {"n": n, "sample": sample, "seconds": n**1.5 * (1 + sample / 10)}
        for n in (10, 20, 40)
        for sample in (0, 1)
    ]
    rows += [about | {"n": 80, "sample": 0, "seconds": 1.0}]
    rows += [about | {"n": 80, "sample": 1, "status": "timeout"}]
    result = fit(pd.DataFrame(rows), "n", 0.95)
    assert result["exponent_low"] < result["exponent"] == pytest.approx(1.5)
    assert (result["sizes"], result["sizes_left_out"], result["points"]) == (3, 1, 6)


def test_intervals_agree_with_scipy():
    values = sorted(np.random.default_rng(1).exponential(size=60))
    student = stats.ttest_1samp(values, 0).confidence_interval(0.9)
    assert intervals.mean(values, 0.9) == pytest.approx([np.mean(values), *student])
    exact = stats.binomtest(7, 20).proportion_ci(0.9, "exact")
    assert intervals.share(7, 20, 0.9) == pytest.approx([0.35, *exact])
    for level in (0.25, 0.5, 0.75):
        ends = stats.quantile_test(values, p=level).confidence_interval(0.9)
        expected = [np.quantile(values, level), *ends]
        assert intervals.quantile(values, level, 0.9) == pytest.approx(expected)


@pytest.mark.parametrize("size", [4, 12])
@pytest.mark.parametrize(("rule", "least"), [("seq-phragmen", 0.93), ("random", 0.9)])
def test_intervals_hold_their_level_in_a_small_cell(size, rule, least):
    """The tau of a random committee has a long tail, which costs Student's a few points."""
    model = {"name": "euclidean", "radius": 0.3}
    study = run_study(SMALL, n=60, m=16, k=6, samples=300, models=[model], rules=rule)
    taus = study["thresholds"].query("axiom == 'pjr+'")["tau"].to_numpy()
    cells = np.sort(np.random.default_rng(1).choice(taus, (3000, size))).tolist()

    def coverage(estimate, truth):
        ends = (estimate(cell)[1:] for cell in cells)
        return np.mean(
            [(low or 0) <= truth <= (np.inf if high is None else high) for low, high in ends]
        )

    assert least < coverage(lambda cell: intervals.mean(cell, 0.95), taus.mean()) < 0.97
    for level in (0.05, 0.5, 0.75):
        truth = np.quantile(taus, level)
        assert coverage(partial(intervals.quantile, level=level, confidence=0.95), truth) > 0.94
    for bar in np.quantile(taus, [0.05, 0.5, 0.8]):

        def share(cell, bar=bar):
            return intervals.share(sum(tau < bar for tau in cell), size, 0.95)

        assert coverage(share, (taus < bar).mean()) > 0.94


@pytest.mark.parametrize(
    ("seconds", "reason"),
    [
        ({10: 1, 90: 9}, "fewer than 3"),
        ({10: 1, 20: 2, 30: 3}, "span"),
        ({1: 1, 4: 90, 9: 2}, "wider"),
    ],
)
def test_a_fit_that_the_data_cannot_carry_is_left_out(seconds, reason):
    about = {"source": "s", "method": "sfm", "case": "holds", "m": 9, "k": 3, "status": "ok"}
    rows = [about | {"n": n, "sample": 0, "seconds": time} for n, time in seconds.items()]
    result = fit(pd.DataFrame(rows), "n", 0.95)
    assert reason in result["no_fit"] and "exponent" not in result


def test_a_crossing_lies_between_two_clear_sizes():
    sizes, about = [Size(n, 9, 3) for n in (10, 100, 1000)], {"source": "s", "case": "holds"}
    timings = pd.DataFrame(
        about | size._asdict() | {"sample": sample, "method": method, "seconds": seconds}
        for size in sizes
        for sample, luck in enumerate((0.5, 2))
        for method, seconds in (("networkx", 120 * size.n), ("sfm", luck * size.n**2))
    )
    races = pd.DataFrame(race_rows(timings))
    assert races["cut_faster"].to_list() == [0, 1, 2]
    (row,) = crossing_rows(races, {"n": sizes, "m": sizes[:1], "k": sizes[:1]})
    assert (row["faster_below"], row["crossing_low"], row["crossing_high"]) == ("sfm", 10, 1000)
    assert row["crossing"] == pytest.approx(120)
