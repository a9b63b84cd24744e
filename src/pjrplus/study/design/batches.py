"""A batch is one job's work: a JSON file under `plans/`, named by its digest and never changed.

Its outputs have the same name. Its units are what a planner can ask for.
"""

import json
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

import msgspec

from pjrplus.errors import InputError
from pjrplus.study.design.grid import Cell, digest
from pjrplus.study.design.settings import CASES, RuleCall, Seats
from pjrplus.study.storage import columns
from pjrplus.study.storage.files import FORMAT_VERSION, StrPath, check_version, written_whole


class Unit(NamedTuple):
    """The least work that can be kept or redone."""

    place: Hashable  # a `Draw`, a `Contest` or an `Elected`
    name: str  # of what does the work: a model, a file, a rule, an axiom, a measure or a method
    version: Hashable  # of that, and of its input


class Task(NamedTuple):
    seats: Seats
    name: str  # of a rule, or of an axiom
    version: str = ""


class Draw(NamedTuple):
    """The place of an election."""

    seed: int
    options: str  # a digest of the reader's


class Contest(NamedTuple):
    """The place of a committee."""

    election_id: str
    seats: Seats


class Elected(NamedTuple):
    """The place of a score: one committee."""

    batch: str  # the name of the `ElectBatch` that holds it
    election_id: str
    task: Task


@dataclass(frozen=True)
class Batch(ABC):
    STAGE: ClassVar[str]  # the folder under plans/
    OUTPUTS: ClassVar[str]
    PREFIX: ClassVar[str] = ""

    @abstractmethod
    def units(self) -> set[Unit]: ...

    def names(self) -> set[str]:
        """Of all that does its work."""
        return {unit.name for unit in self.units()}

    @abstractmethod
    def versions_by_column(self, name: str) -> dict[str, dict[str, str]]:
        """What made the rows with each value. For an election that is the batch of its ballots."""

    @classmethod
    def read(cls, path: StrPath) -> Self:
        try:
            plain = json.loads(Path(path).read_text(encoding="utf-8"))
            check_version(path, plain.get("format_version", 1))
            return msgspec.convert(plain, cls)
        except (json.JSONDecodeError, msgspec.ValidationError, UnicodeError) as error:
            raise InputError(f"{path}: this plan is damaged ({error}); delete it") from None

    @classmethod
    def stored(cls, results: Path) -> dict[str, Self]:
        return {path.stem: cls.read(path) for path in results.glob(f"plans/{cls.STAGE}/*.json")}

    @classmethod
    def output(cls, results: Path, name: str) -> Path:
        return results / cls.OUTPUTS / f"{name}.parquet"

    def store(self, results: Path) -> str:
        plain = msgspec.to_builtins(self) | {"format_version": FORMAT_VERSION}
        path = results / "plans" / self.STAGE / f"{self.PREFIX}{digest(plain)}.json"
        if not path.exists():
            with written_whole(path) as draft:
                draft.write_text(json.dumps(plain), encoding="utf-8")
        return path.stem


@dataclass(frozen=True)
class SampleBatch(Batch):
    STAGE, OUTPUTS = "sample", "elections"
    elections: dict[str, tuple[Cell, int]]  # each id's cell and sample
    loaders: dict[str, str] = field(default_factory=dict)  # each id's `loader_version`

    def unit(self, name: str) -> Unit:
        cell, sample = self.elections[name]
        place = Draw(cell.seed(sample), digest(cell.options))
        return Unit(place, cell.source, (name, self.loaders.get(name)))

    def units(self) -> set[Unit]:
        return set(map(self.unit, self.elections))

    def versions_by_column(self, name: str) -> dict[str, dict[str, str]]:
        return {"election_id": dict.fromkeys(self.elections, name)}


@dataclass(frozen=True)
class TaskBatch(Batch):
    """It runs each of its tasks on each of its elections."""

    COLUMN: ClassVar[str] = "rule"  # that holds the tasks' names
    COLUMNS: ClassVar[dict[str, Any]]  # of its output
    ballots: str  # the name of the batch that holds the elections
    seeds: dict[str, int]  # by election
    tasks: tuple[Task, ...]

    @classmethod
    def read(cls, path: StrPath) -> Self:
        """Up to release 0.3, a task whose size the budget or the file decides had 0 seats."""
        batch = super().read(path)
        return replace(batch, tasks=tuple(t._replace(seats=t.seats or None) for t in batch.tasks))

    @staticmethod
    def unit(ballots: str, election_id: str, task: Task) -> Unit:
        return Unit(Contest(election_id, task.seats), task.name, (task.version, ballots))

    def units(self) -> set[Unit]:
        return {self.unit(self.ballots, name, task) for name in self.seeds for task in self.tasks}

    def versions_by_column(self, name: str) -> dict[str, dict[str, str]]:
        tasks = {task.name: task.version for task in self.tasks}
        return {"election_id": dict.fromkeys(self.seeds, self.ballots), self.COLUMN: tasks}


@dataclass(frozen=True)
class ElectSettings:
    engine: str


@dataclass(frozen=True)
class ElectBatch(TaskBatch):
    STAGE, OUTPUTS = "elect", "committees"
    COLUMNS = columns.COMMITTEE | columns.PROVED
    time_limit: float
    settings: ElectSettings
    calls: dict[str, RuleCall] = field(default_factory=dict)  # by label

    def call(self, label: str) -> RuleCall:
        """Up to release 0.3, a rule had no parameters, and a plan no `calls`."""
        return self.calls.get(label, RuleCall(label))


@dataclass(frozen=True)
class ScoreBatch(TaskBatch):
    """It scores the committees of its tasks, which are some or all of an `ElectBatch`'s."""

    STAGE, OUTPUTS, PREFIX = "score", "thresholds", "scored-"
    COLUMNS = columns.THRESHOLD | columns.SPENT | columns.FURTHER | columns.PROVED
    SCORE: ClassVar[str] = "axiom"
    committees: str  # the name of that batch
    scores: dict[str, str]  # the axioms, with their versions
    time_limit: float | None

    def units(self) -> set[Unit]:
        places = (Elected(self.committees, *pair) for pair in product(self.seeds, self.tasks))
        return {Unit(place, *score) for place in places for score in self.scores.items()}

    def versions_by_column(self, name: str) -> dict[str, dict[str, str]]:
        return super().versions_by_column(name) | {self.SCORE: self.scores}


@dataclass(frozen=True)
class MeasureBatch(ScoreBatch):
    STAGE, OUTPUTS, PREFIX, SCORE = "measure", "measures", "measured-", "measure"
    COLUMNS = columns.MEASURE


@dataclass(frozen=True)
class FrontierBatch(TaskBatch):
    STAGE, OUTPUTS = "frontier", "frontiers"
    COLUMNS = columns.FRONTIER

    def versions_by_column(self, name: str) -> dict[str, dict[str, str]]:
        # Its one task has one version, so a batch of another is never kept.
        return {"election_id": dict.fromkeys(self.seeds, self.ballots)}


@dataclass(frozen=True)
class PrevalenceBatch(TaskBatch):
    STAGE, OUTPUTS, COLUMN = "prevalence", "prevalence", "axiom"
    COLUMNS = columns.PREVALENCE
    committees: int
    time_limit: float | None = None


@dataclass(frozen=True)
class TimedRun:
    id: str
    cell: Cell
    sample: int
    k: int
    methods: list[str]


@dataclass(frozen=True)
class TimeSettings:
    repeats: int
    time_limit: float
    cases: tuple[str, ...] = CASES


@dataclass(frozen=True)
class TimeBatch(Batch):
    STAGE, OUTPUTS = "time", "timings"
    runs: list[TimedRun]
    settings: TimeSettings
    versions: dict[str, str] = field(default_factory=dict)  # by method

    def units(self) -> set[Unit]:
        return {
            Unit(Contest(run.id, run.k), method, self.versions.get(method, ""))
            for run in self.runs
            for method in run.methods
        }

    def versions_by_column(self, name: str) -> dict[str, dict[str, str]]:
        return {"method": {m: self.versions.get(m, "") for run in self.runs for m in run.methods}}
