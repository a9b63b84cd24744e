"""A checked config, with its defaults filled in. config/README.md explains each key."""

from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

# A model's parameters or a reader's options, whose names are not known here.
Keywords = dict[str, Any]

AXES = ("n", "m", "k")


class Size(NamedTuple):
    n: int
    m: int
    k: int


@dataclass(frozen=True)
class ModelEntry:
    name: str
    sweeps: dict[str, list[Any]]

    def choices(self) -> list[Keywords]:
        choices = product(*self.sweeps.values())
        return [dict(zip(self.sweeps, values, strict=True)) for values in choices]


@dataclass(frozen=True)
class FileEntry:
    path: str
    options: Keywords
    k: list[int] | None = None


@dataclass(frozen=True)
class Timing:
    enabled: bool
    models: list[ModelEntry]
    base: Size
    n: list[int]
    m: list[int]
    k: list[int]
    samples: int
    methods: list[str]
    repeats: int
    time_limit: float

    def sizes(self) -> list[Size]:
        """The base size, and each of n, m and k varied on its own; small before large."""
        varied = (
            self.base._replace(**{axis: value}) for axis in AXES for value in getattr(self, axis)
        )
        return sorted({self.base, *varied})


@dataclass(frozen=True)
class Summary:
    resamples: int
    confidence: float


@dataclass(frozen=True)
class Plots:
    axiom: str
    dpi: int
    font_scale: float


@dataclass(frozen=True)
class Config:
    seed: int
    n: list[int]
    m: list[int]
    k: list[int]
    samples: int
    models: list[ModelEntry]
    files: list[FileEntry]
    rules: list[str]
    engine: str
    crosscheck: int
    rule_time_limit: float
    timing: Timing
    summary: Summary
    plots: Plots
    provenance: str  # as JSON, every key that bears on the tables
