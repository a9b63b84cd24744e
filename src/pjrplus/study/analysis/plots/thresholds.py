"""Figures that compare tau across rules. Each has a panel for each model or pool of files."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from pjrplus.study.analysis.plots import style
from pjrplus.study.analysis.plots.drawing import Tables
from pjrplus.study.design.settings import AXES

KEY = ["election_id", "model", "rule", "k"]
# A scatter of more points than this shows a seeded sample.
MOST_POINTS = 3000
# Files have a size each, so past this many values an axis shows groups of equally many elections.
MOST_VALUES, GROUPS = 20, 8
# Past this tau, an axis is logarithmic above 1.
LINEAR_REACH = 15
AT_ONE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.8}


def by_rule(drawing: Figure, tables: Tables) -> None:
    rules, done = _all(tables, "rule"), _finished(tables, tables.axiom)
    for axes, rows in _panels(drawing, tables, done, height=0.9 + 0.2 * len(rules), sharey=True):
        # seaborn's box plot passes an argument that matplotlib 3.13 removes.
        for rule, taus in rows.groupby("rule")["tau"]:
            axes.boxplot(
                taus, positions=[rules.index(rule)], orientation="horizontal", widths=0.7,
                patch_artist=True, boxprops={"facecolor": style.style_of(rule)[0]},
                medianprops={"color": "black"}, flierprops={"markersize": 1.5}, manage_ticks=False,
            )  # fmt: skip
        axes.set_yticks(range(len(rules)), rules)
        axes.set_ylim(len(rules) - 0.5, -0.5)
        axes.axvline(1, **AT_ONE)
        if rows["tau"].max() > LINEAR_REACH:
            axes.set_xscale("symlog", linthresh=1, linscale=2)
            style.plain_log_ticks(axes.xaxis)
        axes.set(xlabel=tables.tau, ylabel="", xlim=(0, None))


def against(drawing: Figure, tables: Tables, variable: str) -> None:
    rules, models = _all(tables, "rule"), _all(tables, "model")
    if variable not in AXES:
        values = tables.thresholds.groupby("model")[variable].nunique()
        models = [model for model in models if values[model] > 1]
    # One value an election, since its committees for several k are not independent draws.
    keys = ["model", "rule", "election_id", variable]
    means = _finished(tables, tables.axiom).groupby(keys, sort=False)["tau"].mean().reset_index()
    for axes, rows in _panels(drawing, tables, means, models):
        if grouped := variable in AXES and rows[variable].nunique() > MOST_VALUES:
            groups = pd.qcut(rows[variable], GROUPS, labels=False, duplicates="drop")
            rows = rows.assign(**{variable: rows[variable].groupby(groups).transform("median")})
        values = rows[variable].unique()
        sns.lineplot(
            rows, x=variable, y="tau", ax=axes, **style.series("rule", rules),
            dashes=False, errorbar=("ci", 95), seed=0, markeredgewidth=0,
            **style.trend(values),
        )  # fmt: skip
        axes.axhline(1, **AT_ONE)
        axes.set(xlabel=variable, ylabel=f"mean {tables.tau}", ylim=(0, None))
        if variable == "n" or (grouped and values.min() > 0):
            axes.set_xscale("log")
            style.plain_log_ticks(axes.xaxis, values)
        elif len(values) <= 8 and pd.api.types.is_numeric_dtype(values):
            axes.set_xticks(sorted(values))
    style.legend(drawing, rules)


def pjr_vs_ejr(drawing: Figure, tables: Tables) -> None:
    rules = _all(tables, "rule")
    wide = _finished(tables).pivot(index=KEY, columns="axiom", values="tau").reset_index()
    for axes, rows in _panels(drawing, tables, wide):
        shown = rows.sample(min(len(rows), MOST_POINTS), random_state=0)
        sns.scatterplot(
            shown, x="pjr+", y="ejr+", ax=axes, **style.series("rule", rules),
            s=10, linewidth=0, alpha=0.7,
        )  # fmt: skip
        top = 1.05 * max(1, rows["ejr+"].max())
        axes.plot([0, top], [0, top], color="grey", linewidth=0.6, zorder=0)
        for line in (axes.axhline, axes.axvline):
            line(1, **AT_ONE)
        axes.set(xlabel="τ (PJR+)", ylabel="τ (EJR+)", xlim=(0, top), ylim=(0, top))
    style.legend(drawing, rules)


def satisfied(drawing: Figure, tables: Tables) -> None:
    rules, done = _all(tables, "rule"), _finished(tables)
    shares = done.assign(
        share=done["satisfied"].astype(float), axiom=done["axiom"].map(style.AXIOM_NAMES)
    )
    for axes, rows in _panels(drawing, tables, shares):
        sns.barplot(
            rows, x="axiom", y="share", hue_order=rules, ax=axes, errorbar=None,
            **style.series("rule", rules, markers=False), saturation=1, linewidth=0,
        )  # fmt: skip
        axes.tick_params(axis="x", rotation=60 * (rows["axiom"].nunique() > 4))
        axes.set(xlabel="", ylabel="share that satisfy", ylim=(0, 1.02))
    style.legend(drawing, rules)


def side_by_side(drawing: Figure, tables: Tables) -> None:
    if (rows := _finished(tables)).empty:
        return
    _note_timeouts(drawing, tables)
    rows = rows.assign(percent=100 * rows["satisfied"].astype(float))
    axioms = list(tables.thresholds["axiom"].unique())
    means = rows.groupby(["rule", "axiom"])[["tau", "percent"]].mean().unstack()
    means = means.loc[means["tau"].mean(axis=1).sort_values().index]
    drawing.set_size_inches(2 + 1.05 * len(axioms), 1.1 + 0.36 * len(means))
    looks = {
        "tau": ("mean τ; an axiom fails from 1", ".2f", "RdBu_r", 0, 2),
        "percent": ("% of committees that satisfy it", ".0f", "RdBu", 0, 100),
    }
    titles = [style.AXIOM_NAMES[axiom] for axiom in axioms]
    for axes, name in zip(drawing.subplots(1, 2, sharey=True), looks, strict=True):
        title, digits, colours, least, most = looks[name]
        sns.heatmap(
            means[name].reindex(columns=axioms), ax=axes, annot=True, fmt=digits, cmap=colours,
            vmin=least, vmax=most, cbar=False, linewidths=1, xticklabels=titles,
        )  # fmt: skip
        axes.set(title=title, xlabel="", ylabel="")
        axes.tick_params(length=0, rotation=0)


def _note_timeouts(drawing: Figure, tables: Tables) -> None:
    timeouts = tables.thresholds.query("status == 'timeout'")
    late = timeouts.drop_duplicates(KEY)["rule"].value_counts()
    if len(late):
        counts = ", ".join(f"{rule} ({count})" for rule, count in late.items())
        drawing.supxlabel(f"Committees left out after a timeout: {counts}", fontsize="small")


def _panels(
    drawing: Figure, tables: Tables, rows: pd.DataFrame, only: list[str] | None = None, **grid: Any
) -> Iterator[tuple[Any, pd.DataFrame]]:
    """A titled panel for each model, paired with its rows where it has any."""
    models = only or _all(tables, "model")
    _note_timeouts(drawing, tables)
    for axes, model in zip(style.panels(drawing, len(models), **grid), models, strict=True):
        axes.set_title(model)
        if len(own := rows[rows["model"] == model]):
            yield axes, own


def _all(tables: Tables, column: str) -> list[str]:
    return list(tables.thresholds[column].unique())


def _finished(tables: Tables, axiom: str = "") -> pd.DataFrame:
    rows = tables.thresholds[tables.thresholds["status"] == "ok"]
    return rows[rows["axiom"] == axiom] if axiom else rows
