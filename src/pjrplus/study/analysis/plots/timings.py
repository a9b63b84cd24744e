"""Figures of the timing study. Each has a row for each model, and a column for each case."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pjrplus.study.analysis.exponents import along, complete
from pjrplus.study.analysis.plots import style
from pjrplus.study.design.settings import AXES, Plots, Size
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import read_frame

ALPHA = "\N{GREEK SMALL LETTER ALPHA}"
CASE_TITLES = {
    "holds": f"{ALPHA} = 1, no violation",
    "violated": f"{ALPHA} = 1, violation",
    "below-one": f"{ALPHA} < 1, no violation",
    "threshold": "threshold",
}
UNFINISHED: dict[str, dict[str, Any]] = {
    "timeout": {"marker": "x", "markersize": 5, "markeredgewidth": 1.2, "linestyle": ""},
    "skipped": {"marker": "o", "markersize": 3.5, "markerfacecolor": "none", "linestyle": ""},
}


def timing_plots(
    timings: StrPath, exponents: StrPath, folder: str, base: Size, settings: Plots
) -> None:
    table = read_frame(timings)
    methods = list(table["method"].unique())
    for axis in AXES:
        with style.figure(folder, f"time_vs_{axis}", settings) as drawing:
            _time_against(drawing, along(table, axis, base), axis, methods)
            fixed = ", ".join(
                f"{other} = {getattr(base, other)}" for other in AXES if other != axis
            )
            drawing.supxlabel(f"{fixed}; the dotted line is the time limit", fontsize="medium")
    with style.figure(folder, "exponents", settings) as drawing:
        _exponents(drawing, read_frame(exponents), methods)
    with style.figure(folder, "time_split", settings) as drawing:
        _split(drawing, along(table, "n", base).query(f"n == {base.n}"), methods)
        size = ", ".join(f"{axis} = {getattr(base, axis)}" for axis in AXES)
        drawing.supxlabel(f"{size}; labels count cuts or minimisations", fontsize="medium")


def _panels(
    drawing: Figure, table: pd.DataFrame, row_key: str, height: float, **share: Any
) -> Iterator[tuple[Any, pd.DataFrame]]:
    names = list(table[row_key].unique())
    grid = iter(style.panels(drawing, len(names) * len(CASE_TITLES), height=height, **share))
    for name in names:
        for case, title in CASE_TITLES.items():
            axes = next(grid)
            yield axes, table[(table[row_key] == name) & (table["case"] == case)]
            axes.set_title(title if name == names[0] else "")
            axes.set_ylabel(textwrap.fill(name, 26) if case == "holds" else "")


def _time_against(drawing: Figure, sweep: pd.DataFrame, axis: str, methods: list[str]) -> None:
    limit = sweep["time_limit"].max()
    for axes, rows in _panels(drawing, sweep, "source", 2.5, sharey=True):
        if len(finished := complete(rows)):
            sns.lineplot(
                finished, x=axis, y="seconds", hue="method", style="method", ax=axes, legend=False,
                palette=style.palette(methods), markers=style.markers(methods), dashes=False,
                estimator="median", errorbar=("pi", 100), err_kws={"linewidth": 0},
                markeredgewidth=0, markersize=4,
            )  # fmt: skip
        axes.axhline(limit, color="grey", linestyle=":", linewidth=0.8)
        for lane, method in enumerate(methods, 1):
            statuses = rows[rows["method"] == method].groupby(axis)["status"].agg(set)
            for size, seen in statuses.items():
                for status in [status for status in UNFINISHED if status in seen][:1]:
                    colour = style.style_of(method)[0]
                    axes.plot(size, limit * 1.6**lane, color=colour, **UNFINISHED[status])
        axes.set(xscale="log", yscale="log", xlabel=axis)
        style.plain_log_ticks(axes.xaxis, rows[axis].unique())
        style.plain_log_ticks(axes.yaxis)
        axes.tick_params(axis="x", labelsize="small")
    drawing.supylabel("seconds", fontsize="medium")
    keys = [Line2D([], [], color="grey", label=name, **look) for name, look in UNFINISHED.items()]
    style.legend(drawing, methods, keys)


def _exponents(drawing: Figure, fits: pd.DataFrame, methods: list[str]) -> None:
    sources = list(fits["source"].unique())
    offsets = np.linspace(-0.3, 0.3, len(sources) + 2)[1:-1]
    fits = fits.assign(title="exponent of " + fits["axis"])
    for axes, rows in _panels(drawing, fits, "title", 2.3, sharey="row", sharex=True):
        for row in rows.to_dict("records"):
            position, (colour, marker) = methods.index(row["method"]), style.style_of(row["method"])
            x = position + offsets[sources.index(row["source"])]
            axes.plot([x, x], [row["exponent_low"], row["exponent_high"]], color=colour, lw=0.9)
            axes.plot(x, row["exponent"], color=colour, marker=marker, markersize=3.5)
            axes.plot(
                [position - 0.4, position + 0.4], [row["bound_exponent"]] * 2,
                color="grey", linestyle="-" if row["bound_applies"] else ":", zorder=0,
            )  # fmt: skip
        axes.set_xticks(range(len(methods)), methods, rotation=45, ha="right")
    bounds = {"the paper's bound": "-", "bound of a related algorithm": ":"}
    style.legend(
        drawing, [], [Line2D([], [], c="grey", ls=bounds[key], label=key) for key in bounds]
    )
    order = textwrap.fill("Left to right within a method: " + "; ".join(sources), 150)
    drawing.supxlabel(order, fontsize="small")


def _split(drawing: Figure, base_rows: pd.DataFrame, methods: list[str]) -> None:
    parts = {"build_seconds": "none", "solve_seconds": None}
    for axes, rows in _panels(drawing, base_rows, "source", 2.0, sharex=True, sharey=True):
        medians = complete(rows).groupby("method")[[*parts, "solves"]].median()
        for position, method in enumerate(methods):
            if method not in medians.index:
                axes.text(
                    0.5, position, "timeout", transform=axes.get_yaxis_transform(), va="center"
                )
                continue
            seconds, colour = medians.loc[method], style.style_of(method)[0]
            for part, fill in parts.items():
                if seconds[part] > 0:
                    axes.plot(seconds[part], position, "o", color=colour, markerfacecolor=fill)
            end = (seconds[list(parts)].max(), position)
            axes.annotate(f"{seconds['solves']:.0f}", end, (5, -3), textcoords="offset points")
        axes.set(xscale="log", xlabel="seconds", ylim=(len(methods) - 0.5, -0.5), xmargin=0.15)
        axes.set_yticks(range(len(methods)), methods)
        style.plain_log_ticks(axes.xaxis)
        axes.label_outer()
    fills = {"building graphs": "none", "solving them": None}
    keys = [Line2D([], [], c="grey", ls="", marker="o", mfc=fills[key], label=key) for key in fills]
    style.legend(drawing, [], keys)
