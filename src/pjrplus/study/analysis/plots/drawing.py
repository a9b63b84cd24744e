"""The job that draws plots, and what it hands to each."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pjrplus.plugins import built_in
from pjrplus.study.analysis.plots import style
from pjrplus.study.analysis.plots.table import PLOTS
from pjrplus.study.design.grid import FILE, Work, summarised
from pjrplus.study.design.settings import Plots, Timing
from pjrplus.study.storage.files import written_whole
from pjrplus.study.storage.tables import Results, Tables


@dataclass
class Study:
    """What a plot is drawn from."""

    tables: Tables
    axiom: str  # whose tau the plots show
    work: list[Work]
    timing: Timing

    def read(self, name: str, columns: list[str] | None = None) -> pd.DataFrame:
        return self.tables.frame(name, columns)

    @property
    def tau(self) -> str:
        return f"τ ({style.AXIOM_NAMES[self.axiom]})"

    def is_of_files(self, panel: str) -> bool:
        return panel == FILE or all(item.cell.model != panel for item in self.work)

    @cached_property
    def thresholds(self) -> pd.DataFrame:
        """`model` names the panel. Each pool has one, so a file's rows may stand in several."""
        parameters = {name for item in self.work for name in item.cell.parameters}
        wanted = ["election_id", "model", "rule", "k", "n_exact", "m", "axiom", "tau", "satisfied"]
        rows = self.read("thresholds", [*wanted, "status", *parameters])
        rows["n"] = rows["n_exact"].astype(float)
        files, cells = rows[rows["model"] == FILE], summarised(self.work)
        short = {c.name: Path(*Path(c.name).parts[-2:]).as_posix() for c in cells if c.pooled}
        titles = short if len(set(short.values())) == len(short) else {name: name for name in short}
        parts, own = [rows[rows["model"] != FILE]], files.groupby("election_id").indices
        for cell in cells if len(files) else ():
            some = files.iloc[[at for name in cell.seats for at in own.get(name, ())]]
            asked = list(map(cell.holds, *(some[key] for key in ("election_id", "m", "k", "rule"))))
            parts.append(some.loc[asked].assign(model=titles[cell.name] if cell.pooled else FILE))
        return pd.concat([part for part in parts if len(part)], ignore_index=True)


def draw(study: Study, settings: Plots, entry: str, variable: str) -> Figure:
    """The figure of an entry in the table of plots."""
    function = built_in("study.analysis.plots", PLOTS[entry].function)
    with style.figure(settings) as drawing:
        function(drawing, study, *filter(None, [variable]))
        # The workflow named its files before any row was known.
        if not drawing.axes:
            drawing.set_size_inches(5, 1)
            drawing.suptitle(f"{entry.format(variable)}: this study has no rows to compare")
    return drawing


def draw_plots(
    results: Results,
    figures: dict[str, tuple[str, str]],
    settings: Plots,
    work: list[Work],
    timing: Timing,
) -> None:
    """`figures` gives each file's entry in the table of plots, and its variable."""
    study = Study(results, settings.axiom, work, timing)
    for name, (entry, variable) in figures.items():
        drawing = draw(study, settings, entry, variable)
        for suffix, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            with written_whole(Path(results.folder, "plots", f"{name}.{suffix}")) as draft:
                drawing.savefig(draft, format=suffix, metadata=metadata)
