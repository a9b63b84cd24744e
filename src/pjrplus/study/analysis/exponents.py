"""Fit time ~ size^exponent along each sweep, and set the paper's bounds beside the fits."""

import numpy as np
import pandas as pd
from scipy import stats

from pjrplus.study.design.settings import AXES, Size
from pjrplus.study.storage.columns import FLAG, REAL, TEXT, WHOLE
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Record, read_frame, write_parquet

COLUMNS = {
    **dict.fromkeys(["source", "method", "case", "axis"], TEXT),
    **dict.fromkeys(["exponent", "exponent_low", "exponent_high"], REAL),
    **dict.fromkeys(["sizes", "sizes_left_out", "points"], WHOLE),
    "bound": TEXT,
    "bound_exponent": REAL,
    "bound_applies": FLAG,
}
# The paper's bounds at alpha >= 1, their exponents in (n, m, k) for n far above k without log
# factors, and whether the method as implemented is the algorithm that the bound is proved for.
GENERIC = ("m (n+k)^2 sqrt(nk)", (2.5, 1, 0.5))
BIPARTITE = ("m n k min(n,k)", (1, 1, 2))
BOUNDS = {
    "networkx": (*GENERIC, True),
    "ortools": (*GENERIC, False),
    "bipartite": (*BIPARTITE, True),
    "parametric": (*BIPARTITE, False),
    "sfm": ("m n^3 k", (3, 1, 1), False),
    "mincut": ("m (nk)^(1+o(1))", (1, 1, 1), False),
}


def along(timings: pd.DataFrame, axis: str, base: Size) -> pd.DataFrame:
    """The sweep of one axis: the rows whose other two sizes are at the base."""
    others = [other for other in AXES if other != axis]
    return timings[(timings[others] == [getattr(base, other) for other in others]).all(axis=1)]


def complete(timings: pd.DataFrame) -> pd.DataFrame:
    """The cells in which every call finished. The rest would keep only their fastest calls."""
    cell = [timings[key] for key in ("source", "method", "case", *AXES)]
    return timings[(timings["status"] == "ok").groupby(cell).transform("all")]


def write_exponents(
    timings: StrPath, base: Size, confidence: float, output: StrPath, config: str
) -> None:
    table, rows = read_frame(timings), []
    for axis in AXES:
        for key, sweep in along(table, axis, base).groupby(
            ["source", "method", "case"], sort=False
        ):
            row = dict(zip(["source", "method", "case"], map(str, key), strict=True))
            bound = _bound(row["method"], row["case"], axis)
            rows.append(row | {"axis": axis} | fit(sweep, axis, confidence) | bound)
    write_parquet(output, COLUMNS, [rows], config)


def fit(sweep: pd.DataFrame, axis: str, confidence: float) -> Record:
    """Least squares in log-log, with Student's interval. A point is one election's median time."""
    points = complete(sweep).groupby([axis, "sample"])["seconds"].median().reset_index()
    sizes = points[axis].nunique()
    row = {"sizes": sizes, "sizes_left_out": sweep[axis].nunique() - sizes, "points": len(points)}
    if sizes >= 2:
        line = stats.linregress(np.log(points[axis]), np.log(points["seconds"]))
        row["exponent"] = line.slope
        if len(points) >= 3:
            margin = stats.t.ppf((1 + confidence) / 2, len(points) - 2) * line.stderr
            row |= {"exponent_low": line.slope - margin, "exponent_high": line.slope + margin}
    return row


def _bound(method: str, case: str, axis: str) -> Record:
    formula, exponents, applies = BOUNDS[method]
    # Below alpha = 1 there is a graph for each winner too, and tau < 1 on these committees.
    restricted = case in ("below-one", "threshold")
    return {
        "bound": f"k * {formula}" if restricted else formula,
        "bound_exponent": exponents[AXES.index(axis)] + (restricted and axis == "k"),
        "bound_applies": applies,
    }
