"""A batch is one job's work: a JSON file under `plans/`, named by its digest and never changed.

Its outputs have the same name. Its units are the pieces of work that a planner can ask for.
"""

import json
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import ClassVar, NamedTuple, Self

import msgspec

from pjrplus.errors import InputError
from pjrplus.study.design.grid import Cell, digest
from pjrplus.study.design.settings import CASES
from pjrplus.study.storage.files import FORMAT_VERSION, StrPath, check_version, written_whole


@dataclass(frozen=True)
class Batch(ABC):
    STAGE: ClassVar[str]  # the folder under plans/
    OUTPUTS: ClassVar[str]

    @abstractmethod
    def units(self) -> set[Hashable]: ...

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

    def store(self, results: Path) -> dict[str, Self]:
        plain = asdict(self) | {"format_version": FORMAT_VERSION}
        path = results / "plans" / self.STAGE / f"{digest(plain)}.json"
        if not path.exists():
            with written_whole(path) as draft:
                draft.write_text(json.dumps(plain), encoding="utf-8")
        return {path.stem: self}


@dataclass(frozen=True)
class SampleBatch(Batch):
    STAGE, OUTPUTS = "sample", "elections"
    elections: dict[str, tuple[Cell, int]]  # each id's cell and sample

    def units(self) -> set[Hashable]:
        return set(self.elections)


class Task(NamedTuple):
    k: int
    name: str  # of a rule, or of an axiom
    version: str = ""


@dataclass(frozen=True)
class TaskBatch(Batch):
    """It runs each of its tasks on each of its elections."""

    ballots: str  # the name of the batch that holds the elections
    seeds: dict[str, int]  # by election
    tasks: tuple[Task, ...]

    def units(self) -> set[Hashable]:
        return {(name, task) for name in self.seeds for task in self.tasks}


@dataclass(frozen=True)
class ElectSettings:
    engine: str


@dataclass(frozen=True)
class ElectBatch(TaskBatch):
    STAGE, OUTPUTS = "elect", "committees"
    time_limit: float
    settings: ElectSettings


@dataclass(frozen=True)
class PrevalenceBatch(TaskBatch):
    STAGE, OUTPUTS = "prevalence", "prevalence"
    committees: int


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

    def units(self) -> set[Hashable]:
        return {(run.id, run.k, method) for run in self.runs for method in run.methods}
