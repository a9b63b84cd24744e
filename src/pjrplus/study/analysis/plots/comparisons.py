"""Figures of rules on the same elections: against the yardstick, and head to head."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pjrplus.rules.table import RULES
from pjrplus.study.analysis.plots import style
from pjrplus.study.analysis.plots.drawing import Study


def yardstick(drawing: Figure, study: Study) -> None:
    rows = study.read("distances").query("axiom == @study.axiom")
    if rows.empty:
        return
    rules = list(rows.groupby("rule")["distance"].mean().sort_values().index)
    by_model = list(rows.groupby("model", sort=False))
    grid = style.panels(drawing, len(by_model), height=0.9 + 0.19 * len(rules), sharey=True)
    for axes, (model, own) in zip(grid, by_model, strict=True):
        _distances(axes, own, rules)
        axes.set_title(f"{model}\n{_about_yardstick(own, study.axiom)}")
        axes.set_yticks(range(len(rules)), rules)
        axes.set_ylim(len(rules) - 0.5, -0.5)
    rule = rows["yardstick_rule"].iloc[0]
    label = f"mean {study.tau} above that of {rule}; further left is more proportional"
    drawing.supxlabel(label, fontsize="medium")


def _about_yardstick(rows: pd.DataFrame, axiom: str) -> str:
    """From the rule that lost the fewest committees to timeouts."""
    row = rows.iloc[rows["committees"].argmax()]
    about = f"{row['yardstick_rule']} {row['yardstick']:.2f}"
    if pd.isna(row["proved"]):
        return about
    return f"{about}, {style.percent(row['proved'])}% proved" + " for PJR+" * (axiom != "pjr+")


def _distances(axes: Any, rows: pd.DataFrame, rules: list[str]) -> None:
    """The axis fits the proportional rules. A rule far beyond it is an arrow with its value."""
    near = rows[rows["rule"].isin([name for name in RULES if RULES[name].proportional])]
    reach = (near if len(near) else rows)[["distance", "distance_high"]].max(axis=None)
    right = 1.3 * max(reach, 0.005)
    for row in rows.itertuples():
        place, (colour, marker) = rules.index(row.rule), style.style_of(row.rule)
        if row.distance > right:
            axes.plot(right, place, ">", color=colour, clip_on=False)
            label = {"ha": "right", "va": "center", "textcoords": "offset points"}
            axes.annotate(f"{row.distance:.2f}", (right, place), (-6, 0), **label)
        else:
            axes.barh(place, row.distance, 0.7, color=colour, alpha=0.3, linewidth=0)
            axes.plot([row.distance_low, row.distance_high], [place, place], color=colour)
            axes.plot(row.distance, place, marker, color=colour, markersize=4)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_xlim(min(-0.03 * right, 1.1 * rows["distance"].min()), right)
    axes.locator_params(axis="x", nbins=4)


def head_to_head(drawing: Figure, study: Study) -> None:
    rows = study.read("comparisons").query("axiom == @study.axiom")
    if rows.empty:
        return
    totals = rows.groupby(["rule_a", "rule_b"])[["a_lower", "b_lower", "elections"]].sum()
    shares = totals.div(totals["elections"], axis=0)
    wins = pd.concat([shares["a_lower"], shares["b_lower"].swaplevel()]).unstack()
    rules = list((wins - wins.T).mean(axis=1).sort_values(ascending=False).index)
    lower = 100 * wins.loc[rules, rules].to_numpy(float)
    drawing.set_size_inches(2.6 + 0.62 * len(rules), 1.6 + 0.42 * len(rules))
    axes = drawing.subplots()
    image = axes.imshow(lower - lower.T, cmap="RdBu", vmin=-100, vmax=100, aspect="auto")
    for row, column in np.argwhere(np.isfinite(lower)):
        won, lost = lower[row, column], lower[column, row]
        ink = "white" if abs(won - lost) > 60 else "black"
        label = f"{style.percent(won / 100)} : {style.percent(lost / 100)}"
        axes.text(column, row, label, ha="center", va="center", color=ink, size="small")
    axes.set_xticks(range(len(rules)), rules, rotation=35, ha="right")
    axes.set_yticks(range(len(rules)), rules)
    axes.set_title(f"% of committees where the row's {study.tau} is lower : higher")
    drawing.colorbar(image, label="the row's lead, in percentage points")
