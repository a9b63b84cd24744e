import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pjrplus.study.analysis.bootstrap import Bootstrap
from pjrplus.study.analysis.exponents import fit
from pjrplus.study.analysis.exports import escape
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
    values, ours = np.random.default_rng(1).exponential(size=60), Bootstrap(1, 20_000, 0.9)
    (triple,) = ours.estimates(values, lambda samples: samples.mean(axis=1)[None])
    peer = stats.bootstrap((values,), np.mean, confidence_level=0.9, method="percentile", rng=1)
    assert triple == pytest.approx([values.mean(), *peer.confidence_interval], rel=0.02)
    wilson = stats.binomtest(7, 20).proportion_ci(0.9, "wilson")
    assert ours.share(7, 20) == pytest.approx([0.35, *wilson])


def test_latex_names_are_escaped():
    assert escape(r"a_b & 5% $x$ \input{y}") == r"a\_b \& 5\% \$x\$ \textbackslash{}input\{y\}"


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
