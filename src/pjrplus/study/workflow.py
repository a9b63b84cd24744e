"""All that the Snakefile needs to know of a study: its batches, its figures and its other jobs."""

import json
import subprocess
import sys
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec

from pjrplus.plugins import is_plugin
from pjrplus.rules import ENGINES, is_own_rule
from pjrplus.study.analysis.plots.table import JOBS, PLOTS, figures_of
from pjrplus.study.design import prices
from pjrplus.study.design.batches import Batch
from pjrplus.study.design.config import load_config
from pjrplus.study.design.grid import digest, study_work, timing_work, warn_of_unused_labels
from pjrplus.study.design.plan import Plan
from pjrplus.study.design.settings import Keywords
from pjrplus.study.design.versions import code_version
from pjrplus.study.ending import Folder, answer, paragraphs, stale_note
from pjrplus.study.stages.journal import drop_journals
from pjrplus.study.storage.files import written_whole
from pjrplus.study.storage.tables import Results


class Outline:
    def __init__(self, raw_config: Mapping[str, Any], results: str) -> None:
        self.config = load_config(raw_config)
        self.results = Results(str(results), self.config.provenance)
        self.work, self.timing_work = study_work(self.config), timing_work(self.config)
        self.plan = Plan(Path(results), self.config, self.work, self.timing_work)
        self.figures = figures_of(self.config, self.work)
        self.plot_jobs = [(*job, self._figures(module)) for module, job in JOBS.items()]
        warn_of_unused_labels(self.config, self.work + self.timing_work)
        self.batch_megabytes = prices.batch_megabytes(self.work + self.timing_work)
        self.rule_megabytes = {name: prices.batch_megabytes(self.work, name) for name in ENGINES}
        self.table_megabytes = prices.table_megabytes(self.work, self.config.axioms)

    def arguments(self, rule: str) -> str:
        """The file that holds the arguments of a rule's job.

        Its name changes with them and with pjrplus's code, so Snakemake then runs the job again.
        """
        return self._arguments_file(self._arguments[rule])

    @cached_property
    def _arguments(self) -> dict[str, Keywords]:
        """Each rule gets only what it uses, so that an edit to the config reruns no other."""
        config, plan, work, results = self.config, self.plan, self.work, self.results
        merging = {"tables": results, "work": work}
        ballots, axioms = plan.outputs(plan.sampling), config.axioms
        plotting = {"results": results, "settings": config.plots, "timing": config.timing}
        plotting |= {"yardstick": config.yardstick, "confidence": config.summary.confidence}
        return {
            "crosscheck": merging | {
                "ballots": ballots, "committees": plan.outputs(plan.electing),
                "calls": config.calls, "count": config.crosscheck, "limit": config.rule_time_limit,
            },
            "threshold_tables": {
                "results": results, "work": work, "ballots": ballots,
                "scores": plan.outputs(plan.scoring), "axioms": axioms,
            },
            "summary_tables": merging | {
                "yardstick": config.yardstick, "has_measures": bool(config.measures),
                "confidence": config.summary.confidence, "labels": config.plots.labels,
            },
            "measure_table": merging | {
                "values": plan.outputs(plan.measuring), "names": config.measures,
            },
            "frontier_table": merging | {"points": plan.outputs(plan.frontiers)},
            "prevalence_table": merging | {
                "ballots": ballots, "shares": plan.outputs(plan.prevalence), "axioms": axioms,
            },
            "timing_tables": {
                "tables": results, "work": self.timing_work, "batches": plan.outputs(plan.timing),
                "sweeps": config.timing.sweeps(), "confidence": config.summary.confidence,
            },
            **{
                rule: plotting | {"figures": figures, "work": [] if part == "Timings" else work}
                for rule, part, _, figures in self.plot_jobs
            },
        }  # fmt: skip

    def _arguments_file(self, arguments: Keywords) -> str:
        text = json.dumps(msgspec.to_builtins(arguments))
        return self._stored(f"jobs/{digest(text, code_version('**/*.py'))}.json", text).as_posix()

    def caption_file(self, entry: str) -> str:
        """Snakemake's report takes a caption only from a file."""
        text = PLOTS[entry].caption.format(axiom=self.config.plots.axiom)
        return str(self._stored(f"captions/{entry.format('')}.rst", text).resolve())

    def start(self, is_forced: bool) -> None:
        """Call it before the first job."""
        if is_forced:
            # Snakemake removes only the outputs that a rule declares.
            drop_journals(self.results.folder)
        if not self._own_code_works(is_forced):
            sys.exit(1)

    def _own_code_works(self, is_forced: bool) -> bool:
        """Try each function of the user's that has work to do, in a job that prints any fault."""

        def due(batches: Mapping[str, Batch]) -> set[str]:
            output = {name: batches[name].output(self.plan.results, name) for name in batches}
            waiting = (batches[name] for name in batches if is_forced or not output[name].exists())
            return {name for batch in waiting for name in batch.names()}

        plan = self.plan
        sources, rules, measures = due(plan.sampling), due(plan.electing), due(plan.measuring)
        own = {item.cell.source for item in self.work if is_plugin(item.cell.model)}
        calls = self.config.calls.items()
        tried = {
            "sources": sorted(own & sources),
            "calls": [call for label, call in calls if label in rules and is_own_rule(call.name)],
            "measures": [name for name in sorted(measures) if is_plugin(name)],
        }
        if not any(tried.values()):
            return True
        log = Path(self.results.folder, "logs", "own_code.log")
        log.parent.mkdir(parents=True, exist_ok=True)
        job = "try_own_code", log, self._arguments_file({"work": self.work, **tried})
        return subprocess.run([sys.executable, "-P", "-m", "pjrplus.study", *job]).returncode == 0

    def last_lines(self, wanted: Iterable[str], others: Iterable[str]) -> str:
        """`wanted` holds the files that the config asks for, and `others` the user's rules'."""
        folder, own = self._folder(wanted), set(map(Path, others))
        stale = [path for path in folder.stale_files() if path not in own]
        return paragraphs(answer(folder, self.config), stale_note(stale))

    def store_opening(self, wanted: Iterable[str]) -> None:
        """Snakemake's report takes text only from a file."""
        self._stored("opening.txt", paragraphs(answer(self._folder(wanted), self.config)))

    def _folder(self, wanted: Iterable[str]) -> Folder:
        tables = {name: read for *_, read, figures in self.plot_jobs for name in figures}
        return Folder(self.results, set(map(Path, wanted)), tables)

    def _figures(self, module: str) -> dict[str, tuple[str, str]]:
        return {
            name: (entry, variable)
            for name, (entry, variable) in self.figures.items()
            if PLOTS[entry].function.startswith(f"{module}:")
        }

    def _stored(self, name: str, text: str) -> Path:
        path = Path(self.results.folder, "plans", name)
        if not path.exists() or path.read_bytes() != text.encode():
            with written_whole(path) as draft:
                draft.write_bytes(text.encode())
        return path
