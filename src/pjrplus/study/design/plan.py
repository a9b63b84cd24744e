"""Cut the study into batches, keeping every finished batch that still holds wanted work.

Work that no batch covers goes into new batches, so a wider config adds jobs and redoes none. Work
is wanted at today's version of what does it, so a correction redoes just its own rows. Planning
twice gives the same plan, which cluster jobs rely on.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from typing import TypeVar

from pjrplus.axioms import AXIOMS, BASIC_AXIOMS, METHODS
from pjrplus.formats import read_file
from pjrplus.models import model_entry
from pjrplus.rules import rule_entry
from pjrplus.rules.table import FAST_SECONDS
from pjrplus.study.design.batches import (
    Batch,
    ElectBatch,
    ElectSettings,
    PrevalenceBatch,
    SampleBatch,
    ScoreBatch,
    Task,
    TaskBatch,
    TimeBatch,
    TimedRun,
    TimeSettings,
    Unit,
)
from pjrplus.study.design.grid import FILE, RECORDED, Cell, Work, timed_unit
from pjrplus.study.design.loading import confirmed, loader_version
from pjrplus.study.design.reuse import Cover, chunks
from pjrplus.study.design.settings import AXES, TIMED_RULE, Config
from pjrplus.study.storage.parquet import Outdated, read_rows

WithTasks = TypeVar("WithTasks", bound=TaskBatch)

# About how many win where the budget or the file decides.
USUAL_K = 30
# For a file, and for each of its bytes.
READING_SECONDS = (2e-3, 3e-7)


class Plan:
    """`sampling`, `electing`, `scoring`, `prevalence` and `timing` hold the batches by name."""

    def __init__(self, results: Path, config: Config, work: list[Work], timed: list[Work]) -> None:
        self.results, self.config, self.work = results, config, work
        self.rules = {rule: rule_entry(rule) for rule in config.rules}
        self.versions = {
            "rule": {rule: entry.version for rule, entry in self.rules.items()} | {RECORDED: ""},
            "axiom": {axiom: AXIOMS[axiom].version for axiom in (*BASIC_AXIOMS, *config.axioms)},
            "method": {m: METHODS[m].version + rule_entry(TIMED_RULE).version for m in METHODS},
        }
        self.drawn = {
            name: (item.cell, sample)
            for item in work
            for sample, name in enumerate(item.election_ids())
        }
        # About n * m, to guess times from.
        self.area = {
            name: Path(cell.source).stat().st_size if cell.model == FILE else cell.n * cell.m
            for name, (cell, _) in self.drawn.items()
        }
        self.tasks: dict[str, list[Task]] = {}  # the committees wanted of each election
        for item in work:
            tasks = [Task(k, rule, self.versions["rule"][rule]) for k, rule in item.tasks()]
            self.tasks |= dict.fromkeys(item.election_ids(), tasks)
        self.sampling, self.home = self._plan_sampling()
        electing = self._plan_electing()
        self.electing, self.scoring = electing.batches, self._plan_scoring(electing)
        self.prevalence = self._plan_prevalence() if config.prevalence.enabled else {}
        self.timing = self._plan_timing(timed) if timed else {}

    def outputs(self, batches: Mapping[str, Batch]) -> dict[str, Outdated]:
        """Each batch's file. One that is kept for some rows may hold others that are outdated."""
        return {
            batch.output(self.results, name).as_posix(): {
                column: stale
                for column, held in batch.versions_by_column(name).items()
                if (stale := self._outdated(column, held))
            }
            for name, batch in sorted(batches.items())
        }

    def _outdated(self, column: str, held: dict[str, str]) -> list[str]:
        current = self.home if column == "election_id" else self.versions[column]
        return sorted(name for name in held if current.get(name, held[name]) != held[name])

    def _plan_sampling(self) -> tuple[dict[str, SampleBatch], dict[str, str]]:
        """The batches, and the one that holds each election."""

        def batch_of(names: Iterable[str]) -> SampleBatch:
            elections = {name: self.drawn[name] for name in names}
            versions = ((name, loader_version(cell)) for name, (cell, _) in elections.items())
            return SampleBatch(elections, {name: version for name, version in versions if version})

        def seconds(name: str) -> float:
            return self._seconds(rates.get(self.drawn[name][0].model, READING_SECONDS), name, 1)

        rates = {entry.name: model_entry(entry.name).seconds for entry in self.config.models}
        everything, stored = batch_of(self.drawn), SampleBatch.stored(self.results)
        usable = {
            name: confirmed(batch, batch.output(self.results, name), self.drawn)
            for name, batch in stored.items()
        }
        units = {name: everything.unit(name) for name in self.drawn}
        cover = Cover(self.results, usable, set(units.values()))
        for item in (item for item in self.work if item.cell.model == FILE):
            if not item.skip_unreadable and units[item.cell.election_id(0)] in cover.missing:
                # So that a bad file is reported before any job starts.
                read_file(item.cell.source, **item.cell.options)
        for chunk in chunks(
            {name: seconds(name) for name in units if units[name] in cover.missing}
        ):
            cover.add(batch_of(chunk))
        return cover.batches, {name: cover.owner[unit] for name, unit in units.items()}

    def _plan_electing(self) -> Cover[ElectBatch]:
        settings, limit = ElectSettings(self.config.engine), self.config.rule_time_limit
        usable = {
            name: batch
            for name, batch in ElectBatch.stored(self.results).items()
            if batch.settings == settings
            and (batch.time_limit == limit or _never_timed_out(batch.output(self.results, name)))
        }

        def seconds(name: str, task: Task) -> float:
            return self._seconds(slow.get(task.name, FAST_SECONDS), name, task.k, limit)

        fast = settings.engine == "fast"
        slow = {name: rule.seconds for name, rule in self.rules.items() if not (fast and rule.fast)}
        make = partial(ElectBatch, time_limit=limit, settings=settings)
        return self._plan_tasks(self.tasks, usable, make, seconds)

    def _plan_scoring(self, electing: Cover[ElectBatch]) -> dict[str, ScoreBatch]:
        """The basic axioms are always scored, and together. A further one has its own batches."""
        versions, limit = self.versions["axiom"], self.config.axiom_time_limit
        stored = ScoreBatch.stored(self.results)
        usable = dict(self._scored_by_0_2(electing.batches, stored.values())) | {
            name: batch
            for name, batch in stored.items()
            if _limit_stands(batch.time_limit, limit, batch.output(self.results, name), "tau_lower")
        }
        places = [
            (electing.owner[TaskBatch.unit(self.home[name], name, task)], name, task)
            for name, tasks in self.tasks.items()
            for task in tasks
        ]
        wanted: set[Unit] = {(place, *axiom) for place in places for axiom in versions.items()}
        cover = Cover(self.results, usable, wanted)
        lacking: dict[tuple, dict[str, list[Task]]] = defaultdict(lambda: defaultdict(list))
        for place in places if cover.missing else ():
            left = [axiom for axiom in versions if (place, axiom, versions[axiom]) in cover.missing]
            basic = tuple(axiom for axiom in left if axiom in BASIC_AXIOMS)
            for axioms in filter(None, [basic, *((axiom,) for axiom in left[len(basic) :])]):
                lacking[place[0], axioms][place[1]].append(place[2])
        for (committees, axioms), tasks in lacking.items():
            own_limit = None if axioms[0] in BASIC_AXIOMS else limit
            own = {axiom: versions[axiom] for axiom in axioms}
            make = partial(ScoreBatch, committees=committees, axioms=own, time_limit=own_limit)
            self._add(cover, tasks, make, partial(self._scoring_seconds, axioms))
        return cover.batches

    def _scoring_seconds(self, axioms: Iterable[str], name: str, task: Task) -> float:
        limit = self.config.axiom_time_limit
        return sum(self._seconds(AXIOMS[axiom].seconds, name, task.k, limit) for axiom in axioms)

    def _scored_by_0_2(
        self, electing: dict[str, ElectBatch], planned: Iterable[ScoreBatch]
    ) -> Iterator[tuple[str, ScoreBatch]]:
        """Up to release 0.2 a whole batch of committees was scored, with no plan of its own.

        Its time limit is not known. Once such a file is replaced, it stays so.
        """
        replaced = {(own.committees, *axiom) for own in planned for axiom in own.axioms.items()}
        for name, batch in electing.items():
            for path in self.results.glob(f"thresholds/{name}*.parquet"):
                further = path.stem.partition(".")[2]
                axioms = dict.fromkeys([further] if further else ("jr", "pjr+", "ejr+"), "")
                if any((name, *axiom) in replaced for axiom in axioms.items()):
                    continue
                if batch.output(self.results, name).exists() and (
                    not further or _lacks(path, "tau_lower")
                ):
                    shared = batch.ballots, batch.seeds, batch.tasks
                    yield path.stem, ScoreBatch(*shared, name, axioms, None)

    def _plan_prevalence(self) -> dict[str, PrevalenceBatch]:
        count, stored = self.config.prevalence.committees, PrevalenceBatch.stored(self.results)
        limit = self.config.prevalence.time_limit
        usable = {
            name: batch
            for name, batch in stored.items()
            if batch.committees == count
            and _limit_stands(
                batch.time_limit, limit, batch.output(self.results, name), "satisfied_low"
            )
        }
        axioms = {axiom: self.versions["axiom"][axiom] for axiom in self.config.axioms}
        wanted = {
            name: [Task(k, *axiom) for k in item.ks for axiom in axioms.items()]
            for item in self.work
            if not item.has_costs
            for name in item.election_ids()
        }

        def seconds(name: str, task: Task) -> float:
            # A verdict takes far less than a threshold.
            return count * self._scoring_seconds([task.name], name, task) / 5

        is_limited = not axioms.keys() <= set(BASIC_AXIOMS)
        make = partial(PrevalenceBatch, committees=count, time_limit=limit if is_limited else None)
        return self._plan_tasks(wanted, usable, make, seconds).batches

    def _plan_tasks(
        self,
        wanted: dict[str, list[Task]],
        usable: dict[str, WithTasks],
        make: Callable[..., WithTasks],
        seconds: Callable[[str, Task], float],
    ) -> Cover[WithTasks]:
        units = {
            TaskBatch.unit(self.home[name], name, task): (name, task)
            for name, tasks in wanted.items()
            for task in tasks
        }
        cover, lacking = Cover(self.results, usable, set(units)), defaultdict(list)
        for name, task in (units[unit] for unit in units if unit in cover.missing):
            lacking[name].append(task)
        self._add(cover, lacking, make, seconds)
        return cover

    def _add(
        self,
        cover: Cover[WithTasks],
        lacking: dict[str, list[Task]],
        make: Callable[..., WithTasks],
        seconds: Callable[[str, Task], float],
    ) -> None:
        """Elections share a batch if their ballots do, and they lack the same tasks."""
        groups: defaultdict[tuple, dict[str, float]] = defaultdict(dict)
        for name, tasks in lacking.items():
            cost = {task: seconds(name, task) for task in tasks}
            for some in chunks(cost):
                groups[self.home[name], some][name] = sum(cost[task] for task in some)
        for (ballots, some), costs in groups.items():
            for names in chunks(costs):
                seeds = {name: Cell.seed(*self.drawn[name]) for name in names}
                cover.add(make(ballots, seeds, some))

    def _seconds(
        self, rate: tuple[float, float], name: str, k: int, limit: float = math.inf
    ) -> float:
        return min(limit, rate[0] + rate[1] * self.area[name] * (k or USUAL_K))

    def _plan_timing(self, work: list[Work]) -> dict[str, TimeBatch]:
        """One batch a model, so that a timeout can spare its larger cases."""
        timing, versions = self.config.timing, self.versions["method"]
        settings = TimeSettings(timing.repeats, timing.time_limit, tuple(timing.cases))
        calls = {
            (name, *task) for item in work for name in item.election_ids() for task in item.tasks()
        }
        usable = {
            name: batch
            for name, batch in TimeBatch.stored(self.results).items()
            if batch.settings == settings and _skips_stand(batch.output(self.results, name), calls)
        }
        cover = Cover(self.results, usable, {((name, k), m, versions[m]) for name, k, m in calls})
        runs = defaultdict(list)
        for item in work:
            for k, (sample, name) in product(item.ks, enumerate(item.election_ids())):
                if left := [m for m in item.rules if ((name, k), m, versions[m]) in cover.missing]:
                    runs[item.cell.source].append(TimedRun(name, item.cell, sample, k, left))
        for of_one_model in runs.values():
            cover.add(TimeBatch(of_one_model, settings, {m: versions[m] for m in timing.methods}))
        return cover.batches


def _never_timed_out(path: Path) -> bool:
    return path.exists() and all(row["status"] != "timeout" for row in read_rows(path, ["status"]))


def _limit_stands(own: float | None, wanted: float, path: Path, mark: str) -> bool:
    """More time changes nothing in a batch where the column `mark` shows no timeout."""
    return own is None or own == wanted or (own < wanted and _lacks(path, mark))


def _lacks(path: Path, column: str) -> bool:
    return path.exists() and all(row.get(column) is None for row in read_rows(path, [column]))


def _skips_stand(path: Path, wanted: set) -> bool:
    """A skipped call stands only while a timeout that explains it is in the study too."""
    rows = read_rows(path) if path.exists() else []
    unfinished = [row for row in rows if row["status"] != "ok" and timed_unit(row) in wanted]
    timeouts = [row for row in unfinished if row["status"] == "timeout"]
    return all(
        any(
            (slow["method"], slow["case"]) == (row["method"], row["case"])
            and all(slow[axis] <= row[axis] for axis in AXES)
            for slow in timeouts
        )
        for row in unfinished
    )
