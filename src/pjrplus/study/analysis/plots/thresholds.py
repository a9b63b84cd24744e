"""Figures that compare tau across rules. Each has a panel for each model or pool of files."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from pjrplus.study.analysis.plots import style
from pjrplus.study.analysis.plots.drawing import Study
from pjrplus.study.design.settings import AXES

KEY = ["election_id", "model", "rule", "k"]
# A scatter of more points than this shows a seeded sample.
MOST_POINTS = 3000
# Files have a size each, so past this many values an axis shows groups of equally many elections.
MOST_VALUES, GROUPS = 20, 8
FAILURES = ListedColormap([*sns.color_palette("blend:#99000D,#FDD0BC", 100), "#EDF2F6"])
AT_ONE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.8}


def by_rule(drawing: Figure, study: Study) -> None:
    rules, done = _all(study, "rule"), _finished(study, study.axiom)
    for axes, rows in _panels(drawing, study, done, height=0.9 + 0.2 * len(rules), sharey=True):
        # seaborn's box plot passes an argument that matplotlib 3.13 removes.
        for rule, taus in rows.groupby("rule")["tau"]:
            axes.boxplot(
                taus, positions=[rules.index(rule)], orientation="horizontal", widths=0.7,
                patch_artist=True, boxprops={"facecolor": (style.style_of(rule)[0], 0.6)},
                medianprops={"color": "black"}, flierprops={"markersize": 1.5}, manage_ticks=False,
            )  # fmt: skip
        axes.set_yticks(range(len(rules)), rules)
        axes.set_ylim(len(rules) - 0.5, -0.5)
        axes.axvline(1, **AT_ONE)
        style.tau_axis(axes, "x", rows["tau"].max(), study.tau)


def against(drawing: Figure, study: Study, variable: str) -> None:
    rules = _all(study, "rule")
    values = study.thresholds.groupby(["model", "rule"])[variable].nunique().groupby("model").max()
    if not (models := [model for model in _all(study, "model") if values[model] > 1]):
        drawing.suptitle(f"{variable} has one value in each model and pool")
        return
    # One value an election, since its committees for several k are not independent draws.
    keys = ["model", "rule", "election_id", variable]
    means = _finished(study, study.axiom).groupby(keys, sort=False)["tau"].mean().reset_index()
    for axes, rows in _panels(drawing, study, means, models):
        average = _average(study, rows)
        if grouped := variable in AXES and rows[variable].nunique() > MOST_VALUES:
            groups = pd.qcut(rows[variable], GROUPS, labels=False, duplicates="drop")
            rows = rows.assign(**{variable: rows[variable].groupby(groups).transform("median")})
        values = rows[variable].unique()
        sns.lineplot(
            rows, x=variable, y="tau", ax=axes, **style.series("rule", rules),
            dashes=False, estimator=average, errorbar=("ci", 95), seed=0, markeredgewidth=0,
            **style.trend(values),
        )  # fmt: skip
        axes.axhline(1, **AT_ONE)
        axes.set_xlabel(variable + ", grouped by quantiles" * grouped)
        style.tau_axis(axes, "y", axes.dataLim.ymax, f"{average} {study.tau}")
        if variable == "n" or (grouped and values.min() > 0):
            axes.set_xscale("log")
            style.plain_log_ticks(axes.xaxis, () if grouped else values)
        elif len(values) <= 8 and pd.api.types.is_numeric_dtype(values):
            axes.set_xticks(sorted(values))
    style.legend(drawing, rules)


def pjr_vs_ejr(drawing: Figure, study: Study) -> None:
    rules = _all(study, "rule")
    wide = _finished(study).pivot(index=KEY, columns="axiom", values="tau").reset_index()
    wide = wide.reindex(columns=[*KEY, "pjr+", "ejr+"]).dropna(subset=["pjr+", "ejr+"])
    for axes, rows in _panels(drawing, study, wide):
        shown = rows.sample(min(len(rows), MOST_POINTS), random_state=0)
        sns.scatterplot(
            shown, x="pjr+", y="ejr+", ax=axes, **style.series("rule", rules),
            s=10, linewidth=0, alpha=0.7,
        )  # fmt: skip
        top = max(1, rows["ejr+"].max())
        axes.plot([0, top], [0, top], color="grey", linewidth=0.6, zorder=0)
        for line in (axes.axhline, axes.axvline):
            line(1, **AT_ONE)
        style.tau_axis(axes, "x", top, "τ (PJR+)")
        style.tau_axis(axes, "y", top, "τ (EJR+)")
    style.legend(drawing, rules)


def satisfied(drawing: Figure, study: Study) -> None:
    rules, axioms = _all(study, "rule"), _all(study, "axiom")
    height, width = 0.6 + 0.2 * len(rules), max(1.9, 0.42 * len(axioms))
    done = _finished(study)
    for axes, rows in _panels(drawing, study, done, height=height, width=width, sharey=True):
        _grid_of_shares(axes, rows, rules, axioms)
    drawing.suptitle("% of committees that satisfy each axiom")


def side_by_side(drawing: Figure, study: Study) -> None:
    if (rows := _finished(study)).empty:
        return
    _note_timeouts(drawing, study)
    axioms, average = _all(study, "axiom"), _average(study, rows)
    taus = rows.groupby(["rule", "axiom"])["tau"].agg(average).unstack().reindex(columns=axioms)
    taus = taus.loc[taus.mean(axis=1).sort_values().index]
    drawing.set_size_inches(2 + 1.05 * len(axioms), 1.1 + 0.36 * len(taus))
    left, right = drawing.subplots(1, 2, sharey=True)
    _grid(left, taus, fmt=".2f", cmap="RdBu_r", vmax=2)
    _grid_of_shares(right, rows, list(taus.index), axioms)
    left.set_title(f"{average} τ; an axiom fails from 1")
    right.set_title("% of committees that satisfy it")


def _grid_of_shares(axes: Any, rows: pd.DataFrame, rules: list[str], axioms: list[str]) -> None:
    shares = rows["satisfied"].astype(float).groupby([rows["rule"], rows["axiom"]]).mean()
    percents = shares.map(style.percent).unstack().reindex(index=rules, columns=axioms)
    # Most are 100, so that is pale and any failure stands out.
    _grid(axes, percents, fmt=".0f", cmap=FAILURES, vmax=100)


def _grid(axes: Any, values: pd.DataFrame, **look: Any) -> None:
    """A number for each rule and axiom."""
    titles = [style.AXIOM_NAMES[axiom] for axiom in values.columns]
    sns.heatmap(
        values, ax=axes, annot=True, vmin=0, cbar=False, linewidths=1, xticklabels=titles,
        yticklabels=True, **look,
    )  # fmt: skip
    axes.set(xlabel="", ylabel="")
    axes.tick_params(length=0, rotation=0)


def _average(study: Study, rows: pd.DataFrame) -> str:
    """Among real elections, a few huge tau would set a mean."""
    return "median" if any(map(study.is_of_files, rows["model"].unique())) else "mean"


def _note_timeouts(drawing: Figure, study: Study) -> None:
    timeouts = study.thresholds.query("status == 'timeout'")
    late = timeouts.drop_duplicates(KEY)["rule"].value_counts()
    if len(late):
        counts = ", ".join(f"{rule} ({count})" for rule, count in late.items())
        drawing.supxlabel(f"Committees left out after a timeout: {counts}", fontsize="small")


def _panels(
    drawing: Figure, study: Study, rows: pd.DataFrame, only: list[str] | None = None, **grid: Any
) -> Iterator[tuple[Any, pd.DataFrame]]:
    """A titled panel for each model, paired with its rows where it has any."""
    models = only or _all(study, "model")
    _note_timeouts(drawing, study)
    for axes, model in zip(style.panels(drawing, len(models), **grid), models, strict=True):
        axes.set_title(model)
        if len(own := rows[rows["model"] == model]):
            yield axes, own


def _all(study: Study, column: str) -> list[str]:
    return list(study.thresholds[column].unique())


def _finished(study: Study, axiom: str = "") -> pd.DataFrame:
    rows = study.thresholds[study.thresholds["status"] == "ok"]
    return rows[rows["axiom"] == axiom] if axiom else rows
