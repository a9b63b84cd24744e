"""All that the Snakefile needs to know of a study: its batches, its figures and rules' params."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import msgspec

from pjrplus.study.analysis.plots.table import JOBS, PLOTS
from pjrplus.study.design.config import load_config
from pjrplus.study.design.grid import study_work, timing_work
from pjrplus.study.design.plan import Plan
from pjrplus.study.storage.files import written_whole
from pjrplus.study.storage.parquet import Results


class Outline:
    def __init__(self, raw_config: Mapping[str, Any], results: str) -> None:
        self.config = load_config(raw_config)
        self.results = Results(results, self.config.provenance)
        self.work, self.timing_work = study_work(self.config), timing_work(self.config)
        self.plan = Plan(Path(results), self.config, self.work, self.timing_work)
        self.plot_jobs = [(*job, self._figures(module)) for module, job in JOBS.items()]

    @staticmethod
    def params(**arguments: Any) -> Callable[[Any], str]:
        """A job's arguments as one param. Snakemake reruns the job exactly when this text changes.

        It comes from a function, since Snakemake reads braces in a plain string as wildcards.
        """
        return lambda wildcards: json.dumps(msgspec.to_builtins(arguments), sort_keys=True)

    def _figures(self, module: str) -> dict[str, tuple[str, str]]:
        """Each name's entry in the table, and its variable."""
        return {
            entry.format(variable): (entry, variable)
            for entry, plot in PLOTS.items()
            if plot.function.startswith(f"{module}:") and plot.wanted(self.config)
            for variable in plot.variables(self.config, self.work)
        }

    def caption_file(self, entry: str) -> str:
        """Snakemake's report takes a caption only from a file."""
        path = Path(self.results.folder, "plans", "captions", f"{entry.format('')}.rst").resolve()
        text = PLOTS[entry].caption.format(axiom=self.config.plots.axiom).encode()
        if not path.exists() or path.read_bytes() != text:
            with written_whole(path) as draft:
                draft.write_bytes(text)
        return str(path)
