"""Cut the study into batches, keeping every finished batch that still holds wanted work.

Work that no batch covers goes into new batches, so a wider config adds jobs and redoes none. Work
is wanted at today's version of what does it, so a correction redoes just its own rows. Planning
twice gives the same plan, which cluster jobs rely on.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TypeVar

from pjrplus.axioms import AXIOMS, BASIC_AXIOMS, METHODS
from pjrplus.formats import read_file
from pjrplus.measures import measure_entry
from pjrplus.models import model_entry
from pjrplus.rules import rule_entry
from pjrplus.rules.table import FAST_SECONDS, YARDSTICKS
from pjrplus.study.design.batches import (
    Batch,
    ElectBatch,
    ElectSettings,
    FrontierBatch,
    MeasureBatch,
    PrevalenceBatch,
    SampleBatch,
    ScoreBatch,
    Task,
    TaskBatch,
    Unit,
)
from pjrplus.study.design.grid import FILE, RECORDED, Cell, Work
from pjrplus.study.design.loading import confirmed, loader_version
from pjrplus.study.design.reuse import Cover, chunks
from pjrplus.study.design.settings import TIMED_RULE, Config
from pjrplus.study.design.timing_plan import plan_timing
from pjrplus.study.storage.parquet import Batches, read_rows

WithTasks = TypeVar("WithTasks", bound=TaskBatch)
Scoring = TypeVar("Scoring", bound=ScoreBatch)
Rate = tuple[float, ...]  # seconds for a call, and for each unit of n * m * k

# About how many win where the budget or the file decides.
USUAL_K = 30
# For a file, and for each of its bytes.
READING_SECONDS = (2e-3, 3e-7)


class Plan:
    """Each stage's batches by name, such as `sampling`, `electing` and `scoring`."""

    def __init__(self, results: Path, config: Config, work: list[Work], timed: list[Work]) -> None:
        self.results, self.config, self.work = results, config, work
        self.rules = {rule: rule_entry(rule) for rule in config.rules}
        self.measures = {name: measure_entry(name) for name in config.measures}
        self.versions = {
            "measure": {name: entry.version for name, entry in self.measures.items()},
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
        self.timing = plan_timing(results, timed, config.timing, self.versions["method"])
        self.measuring = self._plan_measuring(electing) if config.measures else {}
        self.frontiers = self._plan_frontiers() if config.has_frontier else {}

    def outputs(self, batches: Mapping[str, Batch]) -> Batches:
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
            rate = rates.get(self.drawn[name][0].model, READING_SECONDS)
            return self._seconds(rate, name, Task(1, ""))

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
        lacking = {name: seconds(name) for name in units if units[name] in cover.missing}
        for chunk in chunks(lacking):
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
            return self._seconds(slow.get(task.name, FAST_SECONDS), name, task, limit)

        fast = settings.engine == "fast"
        slow = {name: rule.seconds for name, rule in self.rules.items() if not (fast and rule.fast)}
        make = partial(ElectBatch, time_limit=limit, settings=settings)
        return self._plan_tasks(self.tasks, usable, make, seconds)

    def _plan_scoring(self, electing: Cover[ElectBatch]) -> dict[str, ScoreBatch]:
        """The basic axioms are always scored, since the further ones are checked against them."""
        versions, limit = self.versions["axiom"], self.config.axiom_time_limit
        stored = ScoreBatch.stored(self.results)
        usable = dict(self._scored_by_0_2(electing.batches, stored.values())) | {
            name: batch
            for name, batch in stored.items()
            if _limit_stands(
                batch.time_limit, limit, batch.output(self.results, name), "tau_lower_exact"
            )
        }
        rates = {axiom: AXIOMS[axiom].seconds for axiom in versions}
        return self._plan_scores(electing, ScoreBatch, usable, rates, limit)

    def _plan_measuring(self, electing: Cover[ElectBatch]) -> dict[str, MeasureBatch]:
        rates = {name: entry.seconds for name, entry in self.measures.items()}
        return self._plan_scores(electing, MeasureBatch, MeasureBatch.stored(self.results), rates)

    def _plan_scores(
        self,
        electing: Cover[ElectBatch],
        stage: type[Scoring],
        usable: dict[str, Scoring],
        rates: Mapping[str, Rate],
        limit: float | None = None,
    ) -> dict[str, Scoring]:
        """What runs under a time limit has batches of its own, and all else shares them."""
        versions = self.versions[stage.SCORE]
        limited = [name for name in versions if limit and name not in BASIC_AXIOMS]
        places = [
            (electing.owner[TaskBatch.unit(self.home[name], name, task)], name, task)
            for name, tasks in self.tasks.items()
            for task in tasks
        ]
        wanted: set[Unit] = {(place, *score) for place in places for score in versions.items()}
        cover, lacking = Cover(self.results, usable, wanted), dict[tuple, dict[str, list[Task]]]()
        for place in places if cover.missing else ():
            left = [name for name in versions if (place, name, versions[name]) in cover.missing]
            together = tuple(name for name in left if name not in limited)
            for names in filter(None, [together, *((name,) for name in left if name in limited)]):
                lacking.setdefault((place[0], names), {}).setdefault(place[1], []).append(place[2])
        for (committees, names), tasks in lacking.items():
            scores = {name: versions[name] for name in names}
            own_limit = limit if names[0] in limited else None
            make = partial(stage, committees=committees, scores=scores, time_limit=own_limit)
            rate = tuple(map(sum, zip(*(rates[name] for name in names), strict=True)))
            self._add(cover, tasks, make, partial(self._seconds, rate, limit=own_limit))
        return cover.batches

    def _plan_frontiers(self) -> dict[str, FrontierBatch]:
        name = YARDSTICKS[0]
        version = (
            self.rules[name].version + self.measures["welfare"].version + AXIOMS["pjr+"].version
        )
        stored, rate = FrontierBatch.stored(self.results), self.rules[name].seconds
        wanted = self._in_seats({"the frontier": version})
        return self._plan_tasks(wanted, stored, FrontierBatch, partial(self._seconds, rate)).batches

    def _in_seats(self, versions: dict[str, str]) -> dict[str, list[Task]]:
        return {
            name: [Task(k, *task) for k in item.ks for task in versions.items()]
            for item in self.work
            if not item.has_costs
            for name in item.election_ids()
        }

    def _scored_by_0_2(
        self, electing: dict[str, ElectBatch], planned: Iterable[ScoreBatch]
    ) -> Iterator[tuple[str, ScoreBatch]]:
        """Up to release 0.2 a whole batch of committees was scored, with no plan of its own.

        Its time limit is not known. Once such a file is replaced, it stays so.
        """
        replaced = {(own.committees, *axiom) for own in planned for axiom in own.scores.items()}
        for name, batch in electing.items():
            for path in self.results.glob(f"thresholds/{name}*.parquet"):
                further = path.stem.partition(".")[2]
                axioms = dict.fromkeys([further] if further else ("jr", "pjr+", "ejr+"), "")
                if any((name, *axiom) in replaced for axiom in axioms.items()):
                    continue
                if batch.output(self.results, name).exists() and (
                    not further or _lacks(path, "tau_lower_exact")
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

        def seconds(name: str, task: Task) -> float:
            # A verdict takes far less than a threshold.
            return count * self._seconds(AXIOMS[task.name].seconds, name, task) / 5

        is_limited = not axioms.keys() <= set(BASIC_AXIOMS)
        make = partial(PrevalenceBatch, committees=count, time_limit=limit if is_limited else None)
        return self._plan_tasks(self._in_seats(axioms), usable, make, seconds).batches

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

    def _seconds(self, rate: Rate, name: str, task: Task, limit: float | None = None) -> float:
        return min(limit or math.inf, rate[0] + rate[1] * self.area[name] * (task.k or USUAL_K))


def _never_timed_out(path: Path) -> bool:
    return path.exists() and all(row["status"] != "timeout" for row in read_rows(path, ["status"]))


def _limit_stands(own: float | None, wanted: float, path: Path, mark: str) -> bool:
    """More time changes nothing in a batch where the column `mark` shows no timeout."""
    return own is None or own == wanted or (own < wanted and _lacks(path, mark))


def _lacks(path: Path, column: str) -> bool:
    return path.exists() and all(row.get(column) is None for row in read_rows(path, [column]))
