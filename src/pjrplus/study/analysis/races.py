"""Minimum cuts against submodular minimisation, as three questions that are answered apart."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from pjrplus.study.analysis.exponents import along
from pjrplus.study.design.settings import AXES, Sweeps
from pjrplus.study.storage import columns
from pjrplus.study.storage.parquet import Row

# Each question's cut, and its submodular minimiser. All run the same loops.
QUESTIONS = {
    "as Python libraries": ("networkx", "sfm"),
    "both compiled": ("bipartite", "sfm-compiled"),
    "best formulations": ("bipartite", "sfm-seats"),
}


def race_rows(timings: pd.DataFrame) -> Iterator[Row]:
    """The two methods meet on each election. A call that finished beats one that did not."""
    cell = ["source", "case", *AXES]
    timed = timings.assign(seconds=timings["seconds"].fillna(np.inf))
    seconds = timed.groupby([*cell, "sample", "method"])["seconds"].median().unstack()
    for question, (cut, sfm) in QUESTIONS.items():
        if cut not in seconds or sfm not in seconds:
            continue
        for key, ratios in (seconds[sfm] / seconds[cut]).groupby(cell):
            row = {"question": question, "cut": cut, "sfm": sfm, "elections": len(ratios)}
            row |= {"cut_faster": (ratios > 1).sum(), "sfm_faster": (ratios < 1).sum()}
            if ((ratios > 0) & (ratios < np.inf)).all():
                row["ratio"] = np.exp(np.log(ratios).mean())
                row |= {"ratio_low": ratios.min(), "ratio_high": ratios.max()}
            yield row | dict(zip(cell, key, strict=True))


def crossing_rows(races: pd.DataFrame, sweeps: Sweeps) -> Iterator[Row]:
    """A crossing lies between a size where one wins every election and one where the other does."""
    for axis in AXES:
        for key, sweep in along(races, sweeps[axis]).groupby(list(columns.MATCH), sort=False):
            match = dict(zip(columns.MATCH, key, strict=True))
            clear = [
                (row[axis], match[side])
                for row in sweep.sort_values(axis).to_dict("records")
                for side in ("cut", "sfm")
                if row[f"{side}_faster"] == row["elections"]
            ]
            for (low, first), (high, second) in pairwise(clear):
                if first != second:
                    between = sweep[sweep[axis].between(low, high)].sort_values(axis)
                    row = {"axis": axis, "faster_below": first, "crossing": _tie(between, axis)}
                    row |= {"crossing_low": low, "crossing_high": high}
                    yield match | row | {"elections": between["elections"].min()}


def _tie(rows: pd.DataFrame, axis: str) -> float | None:
    """Where the mean ratio first passes 1, by interpolation in log-log."""
    points = np.log(rows[[axis, "ratio"]].to_numpy(float))
    for (size, ratio), (next_size, next_ratio) in pairwise(points):
        if ratio * next_ratio < 0:
            return float(np.exp(size + (next_size - size) * ratio / (ratio - next_ratio)))
    return None
