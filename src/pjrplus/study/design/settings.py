"""A checked config, with its defaults filled in. config/README.md explains each key."""

from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

# A model's parameters or a reader's options, whose names are not known here.
Keywords = dict[str, Any]

AXES = ("n", "m", "k")
CASES = ("holds", "violated", "below-one", "threshold")


class Size(NamedTuple):
    n: int
    m: int
    k: int


# For each axis, the base size and those that vary it.
Sweeps = dict[str, list[Size]]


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
    skip_unreadable: bool
    k: list[int] | None = None
    pool: bool | None = None

    @property
    def costs(self) -> bool:
        return bool(self.options.get("costs"))

    @property
    def pooled(self) -> bool:
        return self.costs if self.pool is None else self.pool


@dataclass(frozen=True)
class Timing:
    enabled: bool
    models: list[ModelEntry]
    base: Size
    n: list[int]
    m: list[int]
    k: list[int]
    fix_losers: bool
    samples: int
    cases: list[str]
    methods: list[str]
    repeats: int
    time_limit: float

    def sweeps(self) -> Sweeps:
        def varied(axis: str, value: int) -> Size:
            size = self.base._replace(**{axis: value})
            return size._replace(m=size.m + self.fix_losers * (size.k - self.base.k))

        return {
            axis: sorted({self.base, *(varied(axis, value) for value in getattr(self, axis))})
            for axis in AXES
        }

    def sizes(self) -> list[Size]:
        """Small before large."""
        return sorted({size for sweep in self.sweeps().values() for size in sweep})


@dataclass(frozen=True)
class Prevalence:
    enabled: bool
    committees: int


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
    axioms: list[str]
    axiom_time_limit: float
    engine: str
    crosscheck: int
    rule_time_limit: float
    timing: Timing
    prevalence: Prevalence
    summary: Summary
    plots: Plots
    provenance: str  # as JSON, every key that bears on the tables
