"""Figures of the timing study. Each has a column for each case."""

import textwrap
from collections.abc import Iterator
from itertools import cycle, product
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pjrplus.study.analysis.exponents import along, complete
from pjrplus.study.analysis.plots import style
from pjrplus.study.analysis.plots.drawing import Study
from pjrplus.study.analysis.timing_tables import mixed_warning
from pjrplus.study.design.settings import AXES, Timing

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


def _fixed(timing: Timing, varied: str = "") -> str:
    base = timing.base
    if varied == "k" and timing.fix_losers:
        return f"n = {base.n}, m - k = {base.m - base.k}"
    return ", ".join(f"{axis} = {getattr(base, axis)}" for axis in AXES if axis != varied)


def _footnote(drawing: Figure, study: Study, text: str, size: str = "medium") -> None:
    if warning := mixed_warning(study.read("timings", ["release", "cpu"])):
        drawing.supxlabel(f"{text}\n{textwrap.fill(warning, 100)}", fontsize=size, color="#CC3311")
    else:
        drawing.supxlabel(text, fontsize=size)


def _panels(
    drawing: Figure, table: pd.DataFrame, row_key: str, height: float, **share: Any
) -> Iterator[tuple[Any, pd.DataFrame]]:
    names = list(table[row_key].unique())
    cases = [case for case in CASE_TITLES if (table["case"] == case).any()]
    grid = style.panels(drawing, len(names) * len(cases), len(cases), height, **share)
    for axes, (name, case) in zip(grid, product(names, cases), strict=True):
        yield axes, table[(table[row_key] == name) & (table["case"] == case)]
        axes.set_title(CASE_TITLES[case] if name == names[0] else "")
        axes.set_ylabel(textwrap.fill(name, 26) if case == cases[0] else "")


def races(drawing: Figure, study: Study, axis: str) -> None:
    races = along(study.read("races"), study.timing.sweeps()[axis])
    note = f"{_fixed(study.timing, axis)}; bars span the elections; a curve ends at a timeout"
    _footnote(drawing, study, note)
    if races.empty:
        drawing.suptitle("No question has both of its methods in this study")
        return
    sources = list(races["source"].unique())
    looks = dict(zip(sources, cycle(zip(style.SPARE_COLOURS, "os^Dv", strict=False))))
    races = races.assign(
        title=races["question"] + ": time of " + races["sfm"] + " / " + races["cut"]
    )
    for axes, rows in _panels(drawing, races, "title", 2.2, sharex=True, sharey="row"):
        for source, own in rows.dropna(subset="ratio").groupby("source"):
            colour, marker = looks[source]
            line = "-" if len(own) >= style.FEWEST_FOR_A_LINE else ""
            axes.plot(own[axis], own["ratio"], color=colour, marker=marker, ms=3.5, ls=line)
            axes.vlines(own[axis], own["ratio_low"], own["ratio_high"], colour, lw=0.8)
        axes.axhline(1, color="black", linewidth=0.8)
        axes.set(xscale="log", yscale="log", xlabel=axis)
        axes.update_datalim([(rows[axis].min(), 0.3), (rows[axis].max(), 3)])
        for text, height in (("↑ the cut is faster", 0.94), ("↓ SFM is faster", 0.03)):
            axes.text(0.03, height, text, transform=axes.transAxes, size="small", color="dimgrey")
        style.plain_log_ticks(axes.xaxis, rows[axis].unique())
        style.plain_log_ticks(axes.yaxis)
    keys = [Line2D([], [], c=looks[key][0], marker=looks[key][1], label=key) for key in sources]
    drawing.legend(handles=keys, loc="outside upper center", ncols=3, frameon=False)


def time_against(drawing: Figure, study: Study, axis: str) -> None:
    sweep = along(study.read("timings"), study.timing.sweeps()[axis])
    methods = study.timing.methods
    note = f"{_fixed(study.timing, axis)}; the dotted line is the time limit"
    _footnote(drawing, study, note)
    limit = sweep["time_limit"].max()
    for axes, rows in _panels(drawing, sweep, "source", 2.5, sharey=True):
        if len(finished := complete(rows)):
            sns.lineplot(
                finished, x=axis, y="seconds", ax=axes, **style.series("method", methods),
                estimator="median", errorbar=("pi", 100), markeredgewidth=0, markersize=4,
                dashes=False, **style.trend(rows[axis].unique()),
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


def exponents(drawing: Figure, study: Study) -> None:
    fits, methods = study.read("exponents"), study.timing.methods
    fits = fits[[len(study.timing.sweeps()[axis]) > 1 for axis in fits["axis"]]]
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
        if left_out := rows["no_fit"].notna().sum():
            note = f"no fit for {left_out} of {len(rows)}"
            axes.text(0.98, 0.95, note, transform=axes.transAxes, ha="right", size="small")
        axes.set_ymargin(0.14)  # room for the note
        axes.set_xticks(range(len(methods)), methods, rotation=45, ha="right")
    bounds = {"the paper's bound": "-", "bound of a related algorithm": ":"}
    keys = [Line2D([], [], c="grey", ls=bounds[key], label=key) for key in bounds]
    style.legend(drawing, [], keys)
    order = textwrap.fill("Left to right within a method: " + "; ".join(sources), 150)
    _footnote(drawing, study, f"{order}\nA fit that the data cannot carry is left out.", "small")


def split(drawing: Figure, study: Study) -> None:
    base, methods = study.timing.base.size, study.timing.methods
    base_rows = along(study.read("timings"), [base])
    note = f"{_fixed(study.timing)}; labels count cuts or minimisations"
    _footnote(drawing, study, note)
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
        axes.tick_params(axis="x", labelrotation=45)
        axes.label_outer()
    fills = {"building graphs": "none", "solving them": None}
    keys = [Line2D([], [], c="grey", ls="", marker="o", mfc=fills[key], label=key) for key in fills]
    style.legend(drawing, [], keys)
