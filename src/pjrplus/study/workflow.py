"""All that the Snakefile needs to know of a study: its batches, its figures and rules' params."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from pjrplus.study.analysis.plots.table import JOBS, PLOTS
from pjrplus.study.design.config import load_config
from pjrplus.study.design.grid import study_work, timing_work
from pjrplus.study.design.plan import Plan
from pjrplus.study.storage.files import written_whole


class PlotJob(NamedTuple):
    category: str
    enabled: bool
    tables: list[str]
    figures: dict[str, tuple[str, str]]  # each name's entry in the table, and its variable
    captions: dict[str, str]  # each name's file


class Outline:
    def __init__(self, raw_config: Mapping[str, Any], results: str) -> None:
        self.config, self.results = load_config(raw_config), Path(results)
        self.work, self.timing_work = study_work(self.config), timing_work(self.config)
        self.plan = Plan(self.results, self.config, self.work, self.timing_work)
        self.plot_jobs = {job: self._plot_job(job) for job in JOBS}

    @staticmethod
    def params(**arguments: Any) -> Callable[[Any], str]:
        """A job's arguments as one param. Snakemake reruns the job exactly when this text changes.

        It comes from a function, since Snakemake reads braces in a plain string as wildcards.
        """
        return lambda wildcards: json.dumps(msgspec.to_builtins(arguments), sort_keys=True)

    def _plot_job(self, job: str) -> PlotJob:
        figures = {
            entry.format(variable): (entry, variable)
            for entry, plot in PLOTS.items()
            if plot.job == job and plot.wanted(self.config)
            for variable in plot.variables(self.config)
        }
        tables = sorted({table for entry, _ in figures.values() for table in PLOTS[entry].tables})
        captions = {name: self._caption_file(entry) for name, (entry, _) in figures.items()}
        category, enabled = JOBS[job]
        return PlotJob(category, enabled(self.config), tables, figures, captions)

    def _caption_file(self, entry: str) -> str:
        """Snakemake's report takes a caption only from a file."""
        path = self.results.resolve() / "plans" / "captions" / f"{entry.format('')}.rst"
        text = PLOTS[entry].caption.format(axiom=self.config.plots.axiom).encode()
        if not path.exists() or path.read_bytes() != text:
            with written_whole(path) as draft:
                draft.write_bytes(text)
        return str(path)
