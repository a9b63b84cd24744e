"""Fit time ~ size^exponent along each sweep, and set the paper's bounds beside the fits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from pjrplus.axioms.pjr_plus.methods import METHODS, Method
from pjrplus.study.design.settings import AXES, Size, Sweeps
from pjrplus.study.storage.parquet import Row

# A fit is left out unless it has this many sizes, over this factor, and an interval this narrow.
FEWEST_SIZES, LEAST_SPAN, WIDEST_MARGIN = 3, 4, 0.5


def along(table: pd.DataFrame, sweep: list[Size]) -> pd.DataFrame:
    return table[pd.MultiIndex.from_frame(table[list(AXES)]).isin(list(map(tuple, sweep)))]


def complete(timings: pd.DataFrame) -> pd.DataFrame:
    """The cells in which every call finished. The rest would keep only their fastest calls."""
    cell = [timings[key] for key in ("source", "method", "case", *AXES)]
    return timings[(timings["status"] == "ok").groupby(cell).transform("all")]


def exponent_rows(timings: pd.DataFrame, sweeps: Sweeps, confidence: float) -> Iterator[Row]:
    keys = ["source", "method", "case"]
    for axis in AXES:
        for key, sweep in along(timings, sweeps[axis]).groupby(keys, sort=False):
            row = dict(zip(keys, map(str, key), strict=True))
            bound = _bound(METHODS[row["method"]], row["case"], axis)
            yield row | {"axis": axis} | fit(sweep, axis, confidence) | bound


def fit(sweep: pd.DataFrame, axis: str, confidence: float) -> Row:
    """Least squares in log-log, with Student's interval. A point is one election's median time."""
    points = complete(sweep).groupby([axis, "sample"])["seconds"].median().reset_index()
    sizes = points[axis].nunique()
    row = {"sizes": sizes, "sizes_left_out": sweep[axis].nunique() - sizes, "points": len(points)}
    if sizes < FEWEST_SIZES:
        return row | {"no_fit": f"fewer than {FEWEST_SIZES} sizes"}
    if points[axis].max() < LEAST_SPAN * points[axis].min():
        return row | {"no_fit": f"the sizes span less than a factor of {LEAST_SPAN}"}
    line = stats.linregress(np.log(points[axis]), np.log(points["seconds"]))
    margin = stats.t.ppf((1 + confidence) / 2, len(points) - 2) * line.stderr
    if margin > WIDEST_MARGIN:
        return row | {"no_fit": f"the interval is wider than ±{WIDEST_MARGIN}"}
    ends = {"exponent_low": line.slope - margin, "exponent_high": line.slope + margin}
    return row | {"exponent": line.slope} | ends


def _bound(method: Method, case: str, axis: str) -> Row:
    row: Row = {"bound_applies": method.bound_applies}
    if method.bound:
        # Below alpha = 1 there is a graph for each winner too, and tau < 1 on these committees.
        (formula, exponents), restricted = method.bound, case in ("below-one", "threshold")
        row["bound"] = f"k * {formula}" if restricted else formula
        row["bound_exponent"] = exponents[AXES.index(axis)] + (restricted and axis == "k")
    return row
