"""Cut the study into batches, keeping every finished batch that still holds wanted work.

Work that no batch covers goes into new batches, so a wider config adds jobs and redoes none. Work
is wanted at today's version of what does it, so a correction redoes just its own rows. Planning
twice gives the same plan, which cluster jobs rely on.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from pjrplus.axioms import AXIOMS, BASIC_AXIOMS, METHODS
from pjrplus.measures import MEASURES, measure_entry
from pjrplus.rules.table import FAST_SECONDS, RULES
from pjrplus.study.design import prices, usable
from pjrplus.study.design.batches import (
    Batch,
    ElectBatch,
    Elected,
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
from pjrplus.study.design.grid import FILE, RECORDED, Work
from pjrplus.study.design.loading import confirmed, load, loader_version
from pjrplus.study.design.prices import Rate
from pjrplus.study.design.reuse import Cover, chunks
from pjrplus.study.design.settings import TIMED_RULE, Config
from pjrplus.study.design.timing_plan import plan_timing
from pjrplus.study.design.versions import measure_version, rule_version
from pjrplus.study.storage.tables import Batches

WithTasks = TypeVar("WithTasks", bound=TaskBatch)
Scoring = TypeVar("Scoring", bound=ScoreBatch)
Tasks = dict[str, list[Task]]  # by election


class ScoreGroup(NamedTuple):
    """What the committees in one new batch of scores have in common."""

    committees: str  # the name of the batch that holds them
    scores: tuple[str, ...]


class Plan:
    """Each stage's batches by name, such as `sampling`, `electing` and `scoring`."""

    def __init__(self, results: Path, config: Config, work: list[Work], timed: list[Work]) -> None:
        self.results, self.config, self.work = results, config, work
        self.versions = _versions(config)
        self.cells = {name: item.cell for item in work for name in item.election_ids}
        self.samples = {name: at for item in work for at, name in enumerate(item.election_ids)}
        self.committees: Tasks = {}
        for item in work:
            tasks = [Task(seats, rule, self.versions["rule"][rule]) for seats, rule in item.tasks()]
            self.committees |= dict.fromkeys(item.election_ids, tasks)
        self.sampling, self.ballots_of = self._plan_sampling()
        electing = self._plan_electing()
        self.electing, self.scoring = electing.batches, self._plan_scoring(electing)
        self.prevalence = self._plan_prevalence() if config.prevalence.enabled else {}
        self.timing = plan_timing(results, timed, config.timing, self.versions["method"])
        self.measuring = self._plan_measuring(electing) if config.measures else {}
        self.frontiers = self._plan_frontiers() if config.has_frontier else {}

    def outputs(self, batches: Mapping[str, Batch]) -> Batches:
        """Each batch's file. One that is kept for some rows may hold others that are outdated."""
        outdated = {
            batch.output(self.results, name).as_posix(): {
                column: stale
                for column, held in batch.versions_by_column(name).items()
                if (stale := self._outdated(column, held))
            }
            for name, batch in sorted(batches.items())
        }
        return Batches(outdated)

    def _outdated(self, column: str, held: dict[str, str]) -> list[str]:
        current = self.ballots_of if column == "election_id" else self.versions[column]
        return sorted(name for name in held if current.get(name, held[name]) != held[name])

    def _plan_sampling(self) -> tuple[dict[str, SampleBatch], dict[str, str]]:
        """The batches, and the one that holds each election."""
        everything = self._sample_batch(self.cells)
        units = {name: everything.unit(name) for name in self.cells}
        stored = {
            name: confirmed(batch, batch.output(self.results, name), self.cells)
            for name, batch in SampleBatch.stored(self.results).items()
        }
        cover = Cover(self.results, stored, set(units.values()))
        lacking = {name: cell for name, cell in self.cells.items() if units[name] in cover.missing}
        for item in self.work:
            is_new_file = item.cell.model == FILE and item.election_ids[0] in lacking
            if is_new_file and not item.skip_unreadable:
                # So that a bad file is reported before any job starts.
                load(item.cell, 0)
        seconds = {
            name: prices.seconds(prices.loading_rate(cell), cell, seats=1)
            for name, cell in lacking.items()
        }
        for names in chunks(seconds):
            cover.add(self._sample_batch(names))
        return cover.batches, {name: cover.owner[unit] for name, unit in units.items()}

    def _sample_batch(self, names: Iterable[str]) -> SampleBatch:
        elections = {name: (self.cells[name], self.samples[name]) for name in names}
        loaders = ((name, loader_version(self.cells[name])) for name in elections)
        return SampleBatch(elections, {name: version for name, version in loaders if version})

    def _plan_electing(self) -> Cover[ElectBatch]:
        config, limit = self.config, self.config.rule_time_limit

        @cache
        def rate(task: Task) -> Rate:
            if task.name == RECORDED:
                return FAST_SECONDS
            return prices.rule_rate(config.calls[task.name], config.engine, task.seats is None)

        settings = ElectSettings(config.engine)
        make = partial(ElectBatch, time_limit=limit, settings=settings, calls=config.calls)
        cover, lacking = self._cover(self.committees, usable.electing(self.results, config))
        self._add(cover, lacking, make, rate, limit)
        return cover

    def _plan_scoring(self, electing: Cover[ElectBatch]) -> dict[str, ScoreBatch]:
        limit = self.config.axiom_time_limit
        stored = usable.scoring(self.results, limit, electing.batches)
        rates = {axiom: AXIOMS[axiom].seconds for axiom in self.versions["axiom"]}
        limits = {axiom: limit for axiom in rates if axiom not in BASIC_AXIOMS}
        return self._plan_scores(electing, ScoreBatch, stored, rates, limits)

    def _plan_measuring(self, electing: Cover[ElectBatch]) -> dict[str, MeasureBatch]:
        stored = MeasureBatch.stored(self.results)
        rates = {name: measure_entry(name).seconds for name in self.config.measures}
        return self._plan_scores(electing, MeasureBatch, stored, rates, limits={})

    def _plan_scores(
        self,
        electing: Cover[ElectBatch],
        stage: type[Scoring],
        stored: dict[str, Scoring],
        rates: Mapping[str, Rate],
        limits: Mapping[str, float],
    ) -> dict[str, Scoring]:
        """A score that has a time limit has batches of its own, and all others share them."""
        versions = self.versions[stage.SCORE]
        places = [
            Elected(electing.owner[TaskBatch.unit(self.ballots_of[name], name, task)], name, task)
            for name, tasks in self.committees.items()
            for task in tasks
        ]
        wanted = {Unit(place, *score) for place in places for score in versions.items()}
        cover = Cover(self.results, stored, wanted)
        if not cover.missing:
            return cover.batches
        lacking: defaultdict[ScoreGroup, Tasks] = defaultdict(lambda: defaultdict(list))
        for place in places:
            left = [name for name in versions if Unit(place, name, versions[name]) in cover.missing]
            shared = tuple(name for name in left if name not in limits)
            for names in filter(None, [shared, *((name,) for name in left if name in limits)]):
                lacking[ScoreGroup(place.batch, names)][place.election_id].append(place.task)
        for group, tasks in lacking.items():
            scores, limit = {s: versions[s] for s in group.scores}, limits.get(group.scores[0])
            make = partial(stage, committees=group.committees, scores=scores, time_limit=limit)
            rate = prices.total([rates[name] for name in group.scores])
            self._add(cover, tasks, make, _always(rate), limit)
        return cover.batches

    def _plan_frontiers(self) -> dict[str, FrontierBatch]:
        rule, name = RULES["tau-optimal"], "the frontier"
        version = rule.version + MEASURES["welfare"].version + AXIOMS["pjr+"].version
        wanted = self._in_seats({name: version})
        cover, lacking = self._cover(wanted, FrontierBatch.stored(self.results))
        self._add(cover, lacking, FrontierBatch, _always(rule.seconds))
        return cover.batches

    def _plan_prevalence(self) -> dict[str, PrevalenceBatch]:
        count, limit = self.config.prevalence.committees, self.config.prevalence.time_limit
        axioms = {axiom: self.versions["axiom"][axiom] for axiom in self.config.axioms}
        is_limited = not axioms.keys() <= set(BASIC_AXIOMS)
        make = partial(PrevalenceBatch, committees=count, time_limit=limit if is_limited else None)
        rates = {axiom: prices.prevalence_rate(axiom, count) for axiom in axioms}
        stored = usable.prevalence(self.results, count, limit)
        cover, lacking = self._cover(self._in_seats(axioms), stored)
        self._add(cover, lacking, make, lambda task: rates[task.name])
        return cover.batches

    def _in_seats(self, versions: dict[str, str]) -> Tasks:
        return {
            name: [Task(seats, *task) for seats in item.seats for task in versions.items()]
            for item in self.work
            if not item.has_costs
            for name in item.election_ids
        }

    def _cover(self, wanted: Tasks, stored: dict[str, WithTasks]) -> tuple[Cover[WithTasks], Tasks]:
        """The stored batches to keep, and the tasks that they lack."""
        units = {
            TaskBatch.unit(self.ballots_of[name], name, task): (name, task)
            for name, tasks in wanted.items()
            for task in tasks
        }
        cover, lacking = Cover(self.results, stored, set(units)), defaultdict(list)
        for unit, (name, task) in units.items():
            if unit in cover.missing:
                lacking[name].append(task)
        return cover, lacking

    def _add(
        self,
        cover: Cover[WithTasks],
        lacking: Tasks,
        make: Callable[..., WithTasks],
        rate: Callable[[Task], Rate],
        limit: float | None = None,
    ) -> None:
        """Elections share a batch if their ballots do, and they lack the same tasks."""
        groups: defaultdict[tuple[str, tuple[Task, ...]], dict[str, float]] = defaultdict(dict)
        for name, tasks in lacking.items():
            cell = self.cells[name]
            seconds = {t: prices.seconds(rate(t), cell, t.seats, limit) for t in tasks}
            for some in chunks(seconds):
                groups[self.ballots_of[name], some][name] = sum(seconds[task] for task in some)
        for (ballots, some), by_election in groups.items():
            for names in chunks(by_election):
                seeds = {name: self.cells[name].seed(self.samples[name]) for name in names}
                cover.add(make(ballots, seeds, some))


def _always(rate: Rate) -> Callable[[Task], Rate]:
    return lambda task: rate


def _versions(config: Config) -> dict[str, dict[str, str]]:
    """By the column that names them."""
    rules = {label: rule_version(call.name) for label, call in config.calls.items()}
    return {
        "rule": rules | {RECORDED: ""},
        # The basic axioms are always scored, since the further ones are checked against them.
        "axiom": {axiom: AXIOMS[axiom].version for axiom in (*BASIC_AXIOMS, *config.axioms)},
        "measure": {name: measure_version(name) for name in config.measures},
        "method": {name: METHODS[name].version + RULES[TIMED_RULE].version for name in METHODS},
    }
