"""A study in one process: the workflow's stages in a loop, with no plans, files or timings."""

import copy
import sys
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from functools import cached_property
from typing import Any

from tqdm import tqdm

from pjrplus.axioms import BASIC_AXIOMS
from pjrplus.election import Election
from pjrplus.errors import InputError, unknown
from pjrplus.plugins import named
from pjrplus.study.analysis import tables as merging
from pjrplus.study.analysis.plots.table import figures_of
from pjrplus.study.design.config import load_config
from pjrplus.study.design.grid import Work, study_work, warn_of_unused_labels
from pjrplus.study.design.overlay import Source, overlaid, with_names
from pjrplus.study.design.settings import Config
from pjrplus.study.ending import overview_lines
from pjrplus.study.stages import crosscheck
from pjrplus.study.stages.checks import recheck_sample
from pjrplus.study.stages.elect import Elector, committee_rows
from pjrplus.study.stages.frontier import frontier_rows
from pjrplus.study.stages.measure import measure_rows
from pjrplus.study.stages.prevalence import prevalence_rows
from pjrplus.study.stages.sample import sampled
from pjrplus.study.stages.score import threshold_rows
from pjrplus.study.stages.stage import Subject, directly
from pjrplus.study.stages.worker import Worker
from pjrplus.study.storage.parquet import Row
from pjrplus.study.storage.tables import HeldRows, HeldTables

SUMMARIES = ("summary", "comparisons", "distances", "overview")


def run(source: Source, changes: Mapping[str, Any]) -> "Study":
    raw, functions = with_names(overlaid(source, changes))
    with named(functions):
        config = load_config(raw | {"timing": {}})
        warn_of_unused_labels(config, work := study_work(config))
        study = Study(config, work)
        # Only a child process can be stopped, and a debugger or a notebook cannot follow it there.
        with Worker() if "rule_time_limit" in raw else nullcontext() as worker:
            study._run(Elector(config.calls, config.engine, config.rule_time_limit, worker))
    return study


class Study(Mapping[str, Any]):
    """A finished study's tables by name, as DataFrames. The summaries are made when first read."""

    def __init__(self, config: Config, work: list[Work]) -> None:
        self._config, self._work, self._tables = config, work, HeldTables()
        self._ballots: list[Row] = []
        self._elections: dict[str, Election] = {}
        self._committees, self._thresholds, self._measures = HeldRows(), HeldRows(), HeldRows()
        self._frontiers, self._prevalence = HeldRows(), HeldRows()

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(f"this study has no table {name!r}; it has: {', '.join(self)}")
        return self._tables.frame(name)

    def __contains__(self, name: object) -> bool:
        return name in self._tables.names()

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables.names())

    def __len__(self) -> int:
        return len(self._tables.names())

    def __repr__(self) -> str:
        return f"Study(tables={list(self)}, plots={self.plots})"

    def __str__(self) -> str:
        return "\n".join(overview_lines(self._tables, self._config))

    @property
    def plots(self) -> list[str]:
        """The names that `plot` takes."""
        return list(self._figures)

    def plot(self, name: str) -> Any:
        """A matplotlib `Figure`, as the workflow would save it."""
        from pjrplus.study.analysis.plots import drawing

        if name not in self._figures:
            raise unknown("plot", name, self._figures)
        config = self._config
        settings = config.plots, config.timing, config.yardstick, config.summary.confidence
        return drawing.draw(drawing.Data(self._tables, self._work, *settings), *self._figures[name])

    def latex(self, name: str = "overview") -> str:
        """What the workflow would save as `overview.tex` or `summary.tex`."""
        if name not in ("overview", "summary"):
            raise unknown("LaTeX table", name, ["overview", "summary"])
        self._tables.read(name)
        return self._tables.texts[f"{name}.tex"]

    def election(self, election_id: str) -> Election:
        """The ballots behind a row."""
        if election_id not in self._elections:
            raise InputError(f"there is no election {election_id!r} in this study")
        return self._elections[election_id]

    @cached_property
    def _figures(self) -> dict[str, tuple[str, str]]:
        return figures_of(self._config, self._work)

    def _run(self, elector: Elector) -> None:
        if elector.worker:
            elector.prepare()
        draws = _sources_first(self._work)
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        with tqdm(draws, unit="election", disable=not is_watched, leave=False) as shown:
            for item, sample in shown:
                election_id = item.election_ids[sample]
                election, row = sampled(election_id, item.cell, sample)
                self._ballots.append({key: row.get(key) for key in merging.DESCRIPTION})
                if election:
                    # The copy shares the ballots, but none of what the stages compute from them.
                    self._elections[election_id] = copy.copy(election)
                    subject = Subject(election_id, election, item.cell.seed(sample))
                    self._run_stages(subject, item, elector)
                elif not item.skip_unreadable:
                    raise InputError(f"{item.cell.source}: {row['unreadable']}")
        scores = list(self._thresholds.of(list(self._elections)))
        recheck_sample(scores, self.election, str(self._config.seed))
        self._merge()

    def _run_stages(self, subject: Subject, item: Work, elector: Elector) -> None:
        config = self._config
        committees = list(committee_rows(subject, item.tasks(), directly, elector))
        self._committees.add(committees)
        self._thresholds.add(threshold_rows(subject, committees, directly, BASIC_AXIOMS))
        for axiom in (axiom for axiom in config.axioms if axiom not in BASIC_AXIOMS):
            limit = config.axiom_time_limit
            self._thresholds.add(threshold_rows(subject, committees, directly, [axiom], limit))
        if config.measures:
            self._measures.add(measure_rows(subject, committees, directly, config.measures))
        if config.has_frontier and not item.has_costs:
            self._frontiers.add(frontier_rows(subject, item.seats, directly))
        if config.prevalence.enabled and not item.has_costs:
            tasks = [(seats, axiom) for seats in item.seats for axiom in config.axioms]
            count, limit = config.prevalence.committees, config.prevalence.time_limit
            self._prevalence.add(prevalence_rows(subject, tasks, directly, count, limit))

    def _merge(self) -> None:
        config, tables, work = self._config, self._tables, self._work
        merging.election_tables(tables, work, self._ballots)
        merging.threshold_table(tables, work, self._thresholds, config.axioms)
        if config.measures:
            merging.measure_table(tables, work, self._measures, config.measures)
        if config.has_frontier:
            merging.frontier_table(tables, work, self._frontiers)
        if config.prevalence.enabled:
            merging.merge_prevalence(tables, work, self._ballots, self._prevalence, config.axioms)
        tables.makers |= dict.fromkeys(SUMMARIES, self._summarise)
        if config.engine == "fast":
            tables.makers["crosscheck"] = self._crosscheck

    def _summarise(self) -> None:
        from pjrplus.study.analysis.summary import summary_tables

        config = self._config
        settings = bool(config.measures), config.summary.confidence, config.plots.labels
        summary_tables(self._tables, self._work, config.yardstick, *settings)

    def _crosscheck(self) -> None:
        config, sizes = self._config, {name: own.m for name, own in self._elections.items()}
        sample = crosscheck.sample_to_check(
            self._work, self._committees, sizes, config.calls, config.crosscheck
        )
        limit = config.rule_time_limit
        crosscheck.check_sample(self._tables, sample, self.election, config.calls, limit)


def _sources_first(work: list[Work]) -> list[tuple[Work, int]]:
    """Each election. One of each model and file entry comes first, so that a fault shows early."""
    firsts = {(item.requests[0].name, item.has_costs): item for item in reversed(work)}
    leading = {item.election_ids[0] for item in firsts.values()}
    draws = [(item, sample) for item in work for sample in range(item.samples)]
    return sorted(draws, key=lambda draw: draw[0].election_ids[draw[1]] not in leading)
