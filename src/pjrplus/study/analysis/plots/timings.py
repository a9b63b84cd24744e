"""Figures of the timing study. Most have a column for each case."""

import textwrap
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pjrplus.study.analysis.exponents import along, complete
from pjrplus.study.analysis.intervals import Estimate
from pjrplus.study.analysis.plots import style
from pjrplus.study.analysis.plots.drawing import Data
from pjrplus.study.analysis.races import QUESTIONS
from pjrplus.study.analysis.timing_tables import mixed_warning
from pjrplus.study.analysis.winners import leading_case, verdicts
from pjrplus.study.design.settings import AXES, Timing

ALPHA = "\N{GREEK SMALL LETTER ALPHA}"
CASE_TITLES = {
    "holds": f"{ALPHA} = 1, no violation",
    "violated": f"{ALPHA} = 1, violation",
    "below-one": f"{ALPHA} < 1, no violation",
    "threshold": "threshold",
}
ROLES = {
    "minimum cut": style.Look("#D55E00", "s"),
    "submodular minimisation (SFM)": style.Look("#0072B2", "^"),
    "pjrplus's default, which avoids most cuts": style.Look("#000000", "o"),
}


def _fixed(timing: Timing, varied: str = "") -> str:
    base = timing.base
    if varied == "k" and timing.fix_losers:
        return f"n = {base.n}, m - k = {base.m - base.k}"
    return ", ".join(f"{axis} = {getattr(base, axis)}" for axis in AXES if axis != varied)


def _footer(drawing: Figure, data: Data, *lines: str) -> None:
    warning = mixed_warning(data.read("timings", ["release", "cpu"]))
    style.footer(drawing, *lines, warning, color="#CC3311" if warning else "black")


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


def _along(data: Data, table: str, axis: str) -> pd.DataFrame:
    rows = along(data.read(table), data.timing.sweeps()[axis])
    return rows.assign(source=data.labels(rows["source"]))


def cut_vs_sfm(drawing: Figure, data: Data) -> None:
    if not (found := verdicts(data.tables.read("races").to_pylist(), data.timing)):
        return
    case = leading_case(data.timing)
    rows = _along(data, "timings", "n").query("case == @case")
    # A size at which a method lost a model to the limit would flatter it.
    rows = rows[(rows["status"] == "ok").groupby([rows["method"], rows["n"]]).transform("all")]
    times = 1000 * np.exp(np.log(rows["seconds"]).groupby([rows["method"], rows["n"]]).mean())
    questions = [question for question in QUESTIONS if question in found]
    grid = style.panels(drawing, len(questions), 3, 3.1, 3.3, sharex=True, sharey=True)
    for axes, question in zip(grid, questions, strict=True):
        for method, look in zip([*QUESTIONS[question], "mincut"], ROLES.values(), strict=True):
            if method in times:
                axes.plot(times[method], color=look.colour, marker=look.marker, label=method)
        verdict = found[question].replace("; ", ";\n")
        axes.set_title(f"{question}: {' and '.join(QUESTIONS[question])}\n{verdict}")
        axes.set_xlabel("voters, n")
    style.log_axis(grid[0], "x", [size.n for size in data.timing.sweeps()["n"]])
    if len(times):
        style.log_axis(grid[0], "y")
    grid[0].set_ylabel("milliseconds, log scale; lower is faster")
    style.legend(drawing, [style.key(role, look) for role, look in ROLES.items()])
    note = f"{CASE_TITLES[case]}; {_fixed(data.timing, 'n')}; geometric means over the models"
    _footer(drawing, data, f"{note}; a curve ends before its first timeout")


def races(drawing: Figure, data: Data, axis: str) -> None:
    if (races := _along(data, "races", axis)).empty:
        return
    looks = style.looks_of(races["source"])
    races = races.assign(
        title=races["question"] + ": time of " + races["sfm"] + " / " + races["cut"]
    )
    for axes, rows in _panels(drawing, races, "title", 2.0, sharex=True, sharey="row"):
        ratios = rows.dropna(subset="ratio").sort_values(axis).set_index(axis)
        for source, own in ratios.groupby("source"):
            ends = own[["ratio", "ratio_low", "ratio_high"]].iterrows()
            style.curve(axes, {size: Estimate(*row) for size, row in ends}, looks[str(source)])
        axes.axhline(1, color="black", linewidth=0.8)
        axes.update_datalim([(rows[axis].min(), 0.3), (rows[axis].max(), 3)])
        for text, height in (("↑ the cut is faster", 0.93), ("↓ SFM is faster", 0.03)):
            axes.text(0.03, height, text, transform=axes.transAxes, size="small", color="dimgrey")
        style.log_axis(axes, "y")
    style.log_axis(drawing.axes[0], "x", races[axis].unique())
    style.legend(drawing, [style.key(source, look) for source, look in looks.items()])
    note = "bands span the elections; a curve ends before its first timeout"
    _footer(drawing, data, f"{axis}, with {_fixed(data.timing, axis)}; {note}")


def time_against(drawing: Figure, data: Data, axis: str) -> None:
    sweep, methods = _along(data, "timings", axis), data.timing.methods
    finished, limit = complete(sweep), data.timing.time_limit
    spans = finished.groupby(["source", "case", "method", axis])["seconds"]
    curves: dict[tuple, dict[int, Estimate]] = {}
    for (*curve, size), *ends in spans.agg(["median", "min", "max"]).itertuples():
        curves.setdefault(tuple(curve), {})[size] = Estimate(*ends)
    for axes, rows in _panels(drawing, sweep, "source", 2.2, sharex=True, sharey=True):
        for method in methods:
            if points := curves.get((rows["source"].iloc[0], rows["case"].iloc[0], method)):
                style.curve(axes, points, style.LOOKS[method])
        axes.axhline(limit, color="grey", linestyle=":", linewidth=0.8)
    style.log_axis(drawing.axes[0], "x", sweep[axis].unique())
    style.log_axis(drawing.axes[0], "y")
    drawing.supylabel("seconds; lower is faster")
    style.legend(drawing, [style.key(data.label(name), style.LOOKS[name]) for name in methods])
    note = "a curve ends where a call passes the dotted time limit"
    _footer(drawing, data, f"{axis}, with {_fixed(data.timing, axis)}; {note}")


def exponents(drawing: Figure, data: Data) -> None:
    fits, methods = data.read("exponents"), data.timing.methods
    fits = fits[[len(data.timing.sweeps()[axis]) > 1 for axis in fits["axis"]]]
    sources = list(fits["source"].unique())
    offsets = dict(zip(sources, np.linspace(-0.3, 0.3, len(sources) + 2)[1:-1], strict=True))
    fits = fits.assign(title="exponent of " + fits["axis"], place=fits["method"].map(methods.index))
    for axes, rows in _panels(drawing, fits, "title", 2.1, sharey="row", sharex=True):
        across = rows["place"] + rows["source"].map(offsets)
        colours = [style.LOOKS[method].colour for method in rows["method"]]
        axes.vlines(across, rows["exponent_low"], rows["exponent_high"], colours, linewidth=0.9)
        axes.scatter(across, rows["exponent"], 10, colours)
        bounds = rows.dropna(subset="bound_exponent").drop_duplicates("method")
        for applies, own in bounds.groupby("bound_applies"):
            ends, line = (own["place"] - 0.4, own["place"] + 0.4), "-" if applies else ":"
            axes.hlines(own["bound_exponent"], *ends, "grey", line, zorder=0)
        if left_out := rows["no_fit"].notna().sum():
            note = f"no fit for {left_out} of {len(rows)}"
            axes.text(0.98, 0.95, note, transform=axes.transAxes, ha="right", size="small")
        axes.set_ymargin(0.14)  # room for the note
        axes.set_xticks(range(len(methods)), data.labels(methods), rotation=45, ha="right")
    lines = {"the paper's bound": "-", "bound of a related algorithm": ":"}
    style.legend(drawing, [Line2D([], [], c="grey", ls=lines[key], label=key) for key in lines])
    order = "Left to right within a method: " + "; ".join(data.labels(sources))
    _footer(drawing, data, order, "At small sizes, a call's fixed cost pulls its exponents down.")


def split(drawing: Figure, data: Data) -> None:
    methods, parts = data.timing.methods, {"build_seconds": "none", "solve_seconds": None}
    base = complete(along(data.read("timings"), [data.timing.base.size]))
    if base.empty:
        return
    medians = base.groupby(["case", "method"], as_index=False)[[*parts, "solves"]].median()
    names, height = data.labels(methods), 0.5 + 0.24 * len(methods)
    shape = {"names": names, "sharex": True, "sharey": True}
    for axes, rows in _panels(drawing, medians.assign(title=""), "title", height, **shape):
        for row in rows.to_dict("records"):
            place, colour = methods.index(row["method"]), style.LOOKS[row["method"]].colour
            for part, fill in parts.items():
                if row[part] > 0:
                    axes.plot(1000 * row[part], place, "o", color=colour, mfc=fill, ms=5)
            end = 1000 * max(row[part] for part in parts), place
            axes.annotate(f"{row['solves']:.0f}", end, (5, -3), textcoords="offset points")
        for method in set(methods) - set(rows["method"]):
            axes.text(0.4, methods.index(method), "timeout", transform=axes.get_yaxis_transform())
        axes.set_xmargin(0.15)
    style.rows_of_names(drawing.axes[0], names)
    style.log_axis(drawing.axes[0], "x")
    fills = {"building graphs": "none", "solving them": None}
    keys = [Line2D([], [], c="grey", ls="", marker="o", mfc=fills[key], label=key) for key in fills]
    style.legend(drawing, keys)
    note = "labels count cuts or minimisations"
    _footer(drawing, data, f"median milliseconds at {_fixed(data.timing)}; {note}")
