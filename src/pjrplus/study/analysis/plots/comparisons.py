"""Figures of rules on the same elections: against the yardstick, head to head, and by measure."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pjrplus.study.analysis import intervals
from pjrplus.study.analysis.distances import against_yardstick
from pjrplus.study.analysis.intervals import Estimate
from pjrplus.study.analysis.plots import style
from pjrplus.study.analysis.plots.drawing import Data
from pjrplus.study.analysis.sheet import POOLED, percent

# For the built-in measures.
BETTER = {"welfare": "higher is better", "coverage": "higher is better"}
BETTER |= {
    f"{axiom}-violations": "losers with a claim; lower is better"
    for axiom in ("jr", "pjr+", "ejr+")
}


def yardstick(drawing: Figure, data: Data) -> None:
    paired = against_yardstick(data.finished(data.settings.axiom), data.yardstick)
    if (paired["rule"] == data.yardstick).all():
        return
    parts = [(data.label(str(name)), own) for name, own in paired.groupby("model", sort=False)]
    if len(parts) > 1:
        parts.insert(0, ("all elections", paired.drop_duplicates(["election_id", "k", "rule"])))
    distances = [_distances(own, data) for _, own in parts]
    rules = sorted(distances[0], key=lambda rule: distances[0][rule].value)
    names, height = data.labels(rules), 0.55 + 0.18 * len(rules)
    grid = style.panels(drawing, len(parts), 3, height, names=names, sharex=True, sharey=True)
    for axes, (title, own), found in zip(grid, parts, distances, strict=True):
        _bars(axes, rules, found, data, "{:.3f}")
        axes.set_title(f"{title}\n{_about_yardstick(own, data)}")
    style.rows_of_names(grid[0], names)
    if len(parts) > 1:
        grid[0].set_facecolor("#F2F2F2")
        grid[0].title.set_fontweight("bold")
    best = data.label(str(data.yardstick))
    drawing.suptitle(f"How far each rule's {data.tau} lies above {best}'s: shorter is fairer")
    style.footer(
        drawing,
        f"mean difference in τ, with its {data.level} interval, by model of elections",
        *data.caveats,
    )


def _distances(paired: pd.DataFrame, data: Data) -> dict[str, Estimate]:
    others = paired[paired["rule"] != data.yardstick].astype({"gap": float})
    means = others.groupby(["rule", "election_id"])["gap"].mean()
    return {
        str(rule): intervals.mean(own.to_list(), data.confidence)
        for rule, own in means.groupby("rule")
    }


def _about_yardstick(paired: pd.DataFrame, data: Data) -> str:
    own = paired[paired["rule"] == data.yardstick]
    about = f"lowest τ: {own.groupby('election_id')['tau'].mean().mean():.2f}"
    if "proved_best" not in own or own["proved_best"].isna().all():
        return about
    about += f", {percent(own['proved_best'].astype(float).mean())}% proved"
    return about if data.settings.axiom == "pjr+" else f"{about} for PJR+"


def _bars(axes: Any, rules: list[str], found: dict[str, Estimate], data: Data, form: str) -> None:
    """A bar from 0 for each rule that has an estimate, with its interval and its value."""
    shown = [rule for rule in rules if rule in found and np.isfinite(found[rule].value)]
    places, colours = list(map(rules.index, shown)), [data.looks[rule].colour for rule in shown]
    values, lows, highs = np.array([found[rule] for rule in shown], float).reshape(-1, 3).T
    axes.barh(places, values, 0.72, color=colours, alpha=0.75)
    axes.hlines(places, lows, highs, "black", linewidth=0.8)
    for place, value, end in zip(places, values, np.fmax(values, highs).clip(0), strict=True):
        text = {"textcoords": "offset points", "va": "center", "size": "small"}
        axes.annotate(form.format(value), (end, place), (3, 0), **text).set_in_layout(False)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_xmargin(0.22)
    axes.locator_params(axis="x", nbins=4)
    axes.tick_params(axis="y", length=0)


def measures(drawing: Figure, data: Data) -> None:
    overview = data.read("overview")
    pooled = overview[overview["model"] == POOLED]
    taus = pooled[pooled["quantity"] == f"tau:{data.settings.axiom}"]
    rules = taus.sort_values("mean", kind="stable")["rule"].to_list()
    quantities = [taus["quantity"].iloc[0], *data.read("measures", ["measure"])["measure"].unique()]
    names, height = data.labels(rules), 0.75 + 0.18 * len(rules)
    grid = style.panels(drawing, len(quantities), 3, height, names=names, sharey=True)
    for axes, quantity in zip(grid, quantities, strict=True):
        rows = pooled[pooled["quantity"] == quantity].set_index("rule")
        estimates = rows[["mean", "mean_low", "mean_high"]].astype(float).iterrows()
        _bars(axes, rules, {str(rule): Estimate(*own) for rule, own in estimates}, data, "{:.3g}")
        title = [data.label(quantity), BETTER.get(quantity, "")]
        if axes is grid[0]:
            title = [data.tau, "lower is fairer"]
        if left_out := rows["left_out"].sum():
            title.append(f"{left_out:,} committees left out")
        axes.set_title("\n".join(filter(None, title)))
    style.rows_of_names(grid[0], names)
    notes = [f"means over all elections, with {data.level} intervals", *data.caveats]
    if "welfare" in quantities and sum(item.has_costs for item in data.work) > 1:
        notes.append("Welfare is in each budget's own money, so the largest budgets weigh most.")
    style.footer(drawing, *notes)


def head_to_head(drawing: Figure, data: Data) -> None:
    rows = data.read("comparisons").query("axiom == @data.settings.axiom")
    if rows.empty:
        return
    totals = rows.groupby(["rule_a", "rule_b"])[["a_lower", "b_lower", "elections"]].sum()
    shares = totals.div(totals["elections"], axis=0)
    wins = pd.concat([shares["a_lower"], shares["b_lower"].swaplevel()]).unstack()
    rules = list((wins - wins.T).mean(axis=1).sort_values(ascending=False).index)
    lower, names = wins.loc[rules, rules].to_numpy(float), data.labels(rules)
    slant = 0.6 * style.INCHES_A_LETTER * max(map(len, names))
    style.resize(drawing, max(5.5, 1.6 + 0.62 * len(rules)), 1.2 + slant + 0.42 * len(rules), names)
    axes = drawing.subplots()
    image = axes.imshow(100 * (lower - lower.T), cmap="RdBu", vmin=-100, vmax=100, aspect="auto")
    for row, column in np.argwhere(np.isfinite(lower)):
        won, lost = lower[row, column], lower[column, row]
        ink = "white" if abs(won - lost) > 0.6 else "black"
        label = f"{percent(won)} : {percent(lost)}"
        axes.text(column, row, label, ha="center", va="center", color=ink, size="small")
    axes.set_xticks(range(len(rules)), names, rotation=35, ha="right")
    style.rows_of_names(axes, names)
    axes.set_title(f"% of committees where the row's {data.tau} is lower : higher")
    drawing.colorbar(image, label="the row's lead in points; blue is fairer")
