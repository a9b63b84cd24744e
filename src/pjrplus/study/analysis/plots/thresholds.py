"""Figures that compare tau across rules. Each has a panel for each model or pool of files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from pjrplus.study.analysis.plots import style
from pjrplus.study.design.grid import FILE
from pjrplus.study.design.settings import AXES, Plots
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import read_frame

KEY = ["election_id", "model", "rule", "k"]
# A scatter of more points than this shows a seeded sample.
MOST_POINTS = 3000
# Files have a size each, so past this many values an axis shows groups of equally many elections.
MOST_VALUES, GROUPS = 20, 8
# Past this tau, an axis is logarithmic above 1.
LINEAR_REACH = 15


def threshold_plots(
    thresholds: StrPath, folder: str, names: list[str], swept: list[str], settings: Plots
) -> None:
    wanted = [*KEY, "n_exact", "m", *swept, "axiom", "tau", "satisfied", "status", "entry"]
    rows = read_frame(thresholds, list(dict.fromkeys(wanted)))
    rows["n"] = rows["n_exact"].astype(float)
    if "entry" in rows:
        pooled = (rows["model"] == FILE) & rows["entry"].notna()
        rows.loc[pooled, "model"] = rows.loc[pooled, "entry"].map(
            lambda path: Path(*Path(path).parts[-2:]).as_posix()
        )
    plots = Figures(rows, settings.axiom)
    drawings: dict[str, Callable[[Figure], None]] = {
        "tau_by_rule": plots.by_rule,
        "pjr_vs_ejr": plots.pjr_vs_ejr,
        "satisfied": plots.satisfied,
        "axioms": plots.side_by_side,
        **{f"tau_vs_{name}": partial(plots.against, variable=name) for name in (*AXES, *swept)},
    }
    for name in names:
        with style.figure(folder, name, settings) as drawing:
            drawings[name](drawing)
            plots.note_timeouts(drawing)


class Figures:
    def __init__(self, rows: pd.DataFrame, axiom: str) -> None:
        self.all_rows, self.rows = rows, rows[rows["status"] == "ok"]
        self.chosen = self.rows[self.rows["axiom"] == axiom]
        self.label = f"τ ({style.AXIOM_NAMES[axiom]})"
        self.rules, self.models = list(rows["rule"].unique()), list(rows["model"].unique())
        self.colours = {"hue": "rule", "palette": style.palette(self.rules), "legend": False}
        self.markers = {"style": "rule", "markers": style.markers(self.rules)}

    def by_rule(self, drawing: Figure) -> None:
        height = 0.9 + 0.2 * len(self.rules)
        for axes, rows in self._panels(drawing, self.chosen, self.models, height, sharey=True):
            sns.boxplot(
                rows, x="tau", y="rule", order=self.rules, ax=axes, **self.colours,
                saturation=1, fliersize=1.5, linewidth=0.7, dodge=False,
            )  # fmt: skip
            axes.axvline(1, color="black", linestyle="--", linewidth=0.8)
            if rows["tau"].max() > LINEAR_REACH:
                axes.set_xscale("symlog", linthresh=1, linscale=2)
                style.plain_log_ticks(axes.xaxis)
            axes.set(xlabel=self.label, ylabel="", xlim=(0, None))

    def against(self, drawing: Figure, variable: str) -> None:
        models = self.models
        if variable not in AXES:
            values = self.all_rows.groupby("model")[variable].nunique()
            models = [model for model in models if values[model] > 1]
        # One value an election, since its committees for several k are not independent draws.
        keys = ["model", "rule", "election_id", variable]
        means = self.chosen.groupby(keys, sort=False)["tau"].mean().reset_index()
        for axes, rows in self._panels(drawing, means, models):
            if grouped := variable in AXES and rows[variable].nunique() > MOST_VALUES:
                groups = pd.qcut(rows[variable], GROUPS, labels=False, duplicates="drop")
                rows = rows.assign(**{variable: rows[variable].groupby(groups).transform("median")})
            values = rows[variable].unique()
            sns.lineplot(
                rows, x=variable, y="tau", ax=axes, **self.colours, **self.markers, dashes=False,
                errorbar=("ci", 95), seed=0, markeredgewidth=0, **style.trend(values),
            )  # fmt: skip
            axes.axhline(1, color="black", linestyle="--", linewidth=0.8)
            axes.set(xlabel=variable, ylabel=f"mean {self.label}", ylim=(0, None))
            if variable == "n" or (grouped and values.min() > 0):
                axes.set_xscale("log")
                style.plain_log_ticks(axes.xaxis, values)
            elif len(values) <= 8 and pd.api.types.is_numeric_dtype(values):
                axes.set_xticks(sorted(values))
        style.legend(drawing, self.rules)

    def pjr_vs_ejr(self, drawing: Figure) -> None:
        wide = self.rows.pivot(index=KEY, columns="axiom", values="tau").reset_index()
        for axes, rows in self._panels(drawing, wide, self.models):
            shown = rows.sample(min(len(rows), MOST_POINTS), random_state=0)
            sns.scatterplot(
                shown, x="pjr+", y="ejr+", ax=axes, **self.colours, **self.markers,
                s=10, linewidth=0, alpha=0.7,
            )  # fmt: skip
            top = 1.05 * max(1, rows["ejr+"].max())
            axes.plot([0, top], [0, top], color="grey", linewidth=0.6, zorder=0)
            for line in (axes.axhline, axes.axvline):
                line(1, color="black", linestyle="--", linewidth=0.8)
            axes.set(xlabel="τ (PJR+)", ylabel="τ (EJR+)", xlim=(0, top), ylim=(0, top))
        style.legend(drawing, self.rules)

    def satisfied(self, drawing: Figure) -> None:
        shares = self.rows.assign(
            share=self.rows["satisfied"].astype(float),
            axiom=self.rows["axiom"].map(style.AXIOM_NAMES),
        )
        for axes, rows in self._panels(drawing, shares, self.models):
            sns.barplot(
                rows, x="axiom", y="share", hue_order=self.rules, ax=axes, **self.colours,
                errorbar=None, saturation=1, linewidth=0,
            )  # fmt: skip
            axes.tick_params(axis="x", rotation=60 * (rows["axiom"].nunique() > 4))
            axes.set(xlabel="", ylabel="share that satisfy", ylim=(0, 1.02))
        style.legend(drawing, self.rules)

    def side_by_side(self, drawing: Figure) -> None:
        if self.rows.empty:
            return
        rows = self.rows.assign(percent=100 * self.rows["satisfied"].astype(float))
        axioms = list(self.all_rows["axiom"].unique())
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

    def note_timeouts(self, drawing: Figure) -> None:
        late = (
            self.all_rows.query("status == 'timeout'").drop_duplicates(KEY)["rule"].value_counts()
        )
        if len(late):
            counts = ", ".join(f"{rule} ({count})" for rule, count in late.items())
            drawing.supxlabel(f"Committees left out after a timeout: {counts}", fontsize="small")

    def _panels(
        self,
        drawing: Figure,
        rows: pd.DataFrame,
        models: list[str],
        height: float = 2.4,
        **share: Any,
    ) -> list[tuple[Any, pd.DataFrame]]:
        """A titled panel for each model, paired with its rows where it has any."""
        filled = []
        for axes, model in zip(
            style.panels(drawing, len(models), height=height, **share), models, strict=True
        ):
            axes.set_title(model)
            if len(own := rows[rows["model"] == model]):
                filled.append((axes, own))
        return filled
