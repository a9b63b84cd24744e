"""Cut the study into batches, keeping every finished batch that still holds wanted work.

Work that no batch covers goes into new batches, so a wider config adds jobs and redoes none.
Planning twice gives the same plan, which cluster jobs rely on.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from pjrplus.formats import read_file
from pjrplus.rules import YARDSTICK, rule_version
from pjrplus.study.design.batches import (
    Batch,
    ElectBatch,
    ElectSettings,
    PrevalenceBatch,
    SampleBatch,
    Task,
    TaskBatch,
    TimeBatch,
    TimedRun,
    TimeSettings,
)
from pjrplus.study.design.grid import FILE, RECORDED, Cell, Work, timed_unit
from pjrplus.study.design.settings import AXES, Config, Timing
from pjrplus.study.storage.parquet import read_rows

Item = TypeVar("Item")
Kind = TypeVar("Kind", bound=Batch)
WithTasks = TypeVar("WithTasks", bound=TaskBatch)

# A Snakemake job takes a second or two to start, so a batch aims at far more work than that.
BATCH_SECONDS = 30


@dataclass(frozen=True)
class Plan:
    """Each stage's batches, by name."""

    sampling: dict[str, SampleBatch]
    electing: dict[str, ElectBatch]
    prevalence: dict[str, PrevalenceBatch]
    timing: dict[str, TimeBatch]
    versions: dict[str, str]  # of the rules that are wanted

    def outdated_rules(self) -> dict[str, list[str]]:
        """A batch that is kept for some rules may hold others' committees of an older version."""
        outdated = {
            name: sorted({t.name for t in batch.tasks if t.version != self.versions.get(t.name)})
            for name, batch in self.electing.items()
        }
        return {name: rules for name, rules in sorted(outdated.items()) if rules}


def make_plan(results: Path, config: Config, work: list[Work], timed: list[Work]) -> Plan:
    versions = {rule: rule_version(rule) for rule in [*config.rules, RECORDED]}
    sampling = _plan_sampling(results, work)
    electing = _plan_electing(results, work, sampling, config, versions)
    prevalence = _plan_prevalence(results, work, sampling, config)
    return Plan(
        sampling, electing, prevalence, _plan_timing(results, timed, config.timing), versions
    )


def _plan_sampling(results: Path, work: list[Work]) -> dict[str, SampleBatch]:
    wanted = {
        name: (item.cell, sample)
        for item in work
        for sample, name in enumerate(item.election_ids())
    }
    kept, missing = _reuse(results, SampleBatch.stored(results), set(wanted))
    fresh = [name for name in wanted if name in missing]
    for item in work:
        cell = item.cell
        if cell.model == FILE and not item.skip_unreadable and cell.election_id(0) in missing:
            # So that a bad file is reported before any job starts.
            read_file(cell.source, **cell.options)
    for chunk in _chunks(fresh, lambda name: 0.002 + 3e-7 * _area(wanted[name][0])):
        kept |= SampleBatch({name: wanted[name] for name in chunk}).store(results)
    return kept


def _plan_electing(
    results: Path,
    work: list[Work],
    sampling: dict[str, SampleBatch],
    config: Config,
    versions: dict[str, str],
) -> dict[str, ElectBatch]:
    settings, limit = ElectSettings(config.engine), config.rule_time_limit
    usable = {
        name: batch
        for name, batch in ElectBatch.stored(results).items()
        if batch.settings == settings
        and (batch.time_limit == limit or _never_timed_out(batch.output(results, name)))
    }
    per_entry = 1e-9 if config.engine == "fast" else 1e-6

    def seconds(cell: Cell, task: Task) -> float:
        if task.name == YARDSTICK:
            return 0.1 + 2e-5 * _area(cell)
        return (task.k or 30) * (1e-4 + per_entry * _area(cell))

    wanted = [(item, [Task(k, rule, versions[rule]) for k, rule in item.tasks()]) for item in work]
    make = partial(ElectBatch, time_limit=limit, settings=settings)
    return _plan_tasks(results, wanted, sampling, usable, make, seconds)


def _plan_prevalence(
    results: Path, work: list[Work], sampling: dict[str, SampleBatch], config: Config
) -> dict[str, PrevalenceBatch]:
    if not config.prevalence.enabled:
        return {}
    count, stored = config.prevalence.committees, PrevalenceBatch.stored(results)
    usable = {name: batch for name, batch in stored.items() if batch.committees == count}
    wanted = [
        (item, [Task(k, axiom) for k in item.ks for axiom in config.axioms])
        for item in work
        if not item.has_costs
    ]
    make = partial(PrevalenceBatch, committees=count)
    return _plan_tasks(
        results, wanted, sampling, usable, make, lambda cell, _: count * (2e-5 + 2e-9 * _area(cell))
    )


def _plan_tasks(
    results: Path,
    wanted: list[tuple[Work, list[Task]]],
    sampling: dict[str, SampleBatch],
    usable: dict[str, WithTasks],
    make: Callable[..., WithTasks],
    seconds: Callable[[Cell, Task], float],
) -> dict[str, WithTasks]:
    """Elections share a batch if their ballots do, and they lack the same tasks."""
    tasks_of = {name: tasks for item, tasks in wanted for name in item.election_ids()}
    units = {(name, task) for name, tasks in tasks_of.items() for task in tasks}
    usable = {name: batch for name, batch in usable.items() if batch.ballots in sampling}
    kept, missing = _reuse(results, usable, units)
    home = {name: batch for batch in sampling for name in sampling[batch].elections}
    groups = defaultdict(list)
    for name, tasks in tasks_of.items():
        if left := tuple(task for task in tasks if (name, task) in missing):
            groups[home[name], left].append(name)
    for (ballots, left), names in groups.items():
        drawn = sampling[ballots].elections
        cost = {name: sum(seconds(drawn[name][0], task) for task in left) for name in names}
        for chunk in _chunks(names, cost.__getitem__):
            seeds = {name: Cell.seed(*drawn[name]) for name in chunk}
            kept |= make(ballots, seeds, left).store(results)
    return kept


def _plan_timing(results: Path, work: list[Work], timing: Timing) -> dict[str, TimeBatch]:
    """One batch a model, so that a timeout can spare its larger cases."""
    if not work:
        return {}
    settings = TimeSettings(timing.repeats, timing.time_limit, tuple(timing.cases))
    wanted = {
        (name, *task) for item in work for name in item.election_ids() for task in item.tasks()
    }
    usable = {
        name: batch
        for name, batch in TimeBatch.stored(results).items()
        if batch.settings == settings and _skips_stand(batch.output(results, name), wanted)
    }
    kept, missing = _reuse(results, usable, wanted)
    runs = defaultdict(list)
    for item in work:
        for k in item.ks:
            for sample, name in enumerate(item.election_ids()):
                if methods := [method for method in item.rules if (name, k, method) in missing]:
                    runs[item.cell.source].append(TimedRun(name, item.cell, sample, k, methods))
    for of_one_model in runs.values():
        kept |= TimeBatch(of_one_model, settings).store(results)
    return kept


def _area(cell: Cell) -> int:
    """About n * m, to guess costs from."""
    return Path(cell.source).stat().st_size if cell.model == FILE else cell.n * cell.m


def _reuse(results: Path, stored: dict[str, Kind], wanted: set) -> tuple[dict[str, Kind], set]:
    """Keep a finished batch for any wanted unit, and an unfinished one only if all are wanted."""
    finished = {name for name, batch in stored.items() if batch.output(results, name).exists()}
    kept, missing = {}, set(wanted)
    for name in sorted(stored, key=lambda name: (name not in finished, name)):
        units = stored[name].units()
        if units & missing if name in finished else units <= missing:
            kept[name] = stored[name]
            missing -= units
    return kept, missing


def _never_timed_out(path: Path) -> bool:
    return path.exists() and all(row["status"] != "timeout" for row in read_rows(path, ["status"]))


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


def _chunks(items: list[Item], seconds: Callable[[Item], float]) -> Iterator[list[Item]]:
    chunk: list[Item] = []
    total = 0.0
    for item in items:
        chunk.append(item)
        total += seconds(item)
        if total >= BATCH_SECONDS:
            yield chunk
            chunk, total = [], 0.0
    if chunk:
        yield chunk
