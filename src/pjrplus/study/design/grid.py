"""Expand a config into cells and elections, whose seeds and ids ignore their place in the grid."""

import glob
import hashlib
import json
import re
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from pjrplus.errors import InputError
from pjrplus.formats.preflib import stakes_path
from pjrplus.plugins import source_digest
from pjrplus.rules import takes_costs
from pjrplus.study.design.settings import Config, FileEntry, Keywords, ModelEntry
from pjrplus.study.progress import log

FILE, RECORDED = "file", "recorded"
# In place of k, where the budget or the file decides how many win.
OWN_SIZE = 0


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def derive_seed(*parts: object) -> int:
    """52 bits, so that a seed survives being held as a float."""
    return int(digest(*parts)[:13], 16)


@dataclass(frozen=True)
class Cell:
    """A model with one value of each parameter, n and m; or one file. It is stored as JSON."""

    model: str
    source: str  # the model with its parameters, or the file's path
    root_seed: int
    parameters: Keywords = field(default_factory=dict)
    n: int = 0
    m: int = 0
    options: Keywords = field(default_factory=dict)  # for the file's reader
    version: str = ""  # a digest of the file, or of a plug-in's source

    def seed(self, sample: int) -> int:
        name = Path(self.source).name if self.model == FILE else self.model
        return derive_seed(self.root_seed, name, self.parameters, self.n, self.m, sample)

    def election_id(self, sample: int) -> str:
        """It names the ballots, so a new seed or an edited file has a new id."""
        name = Path(self.source).stem if self.model == FILE else self.model
        size = "" if self.model == FILE else f"-n{self.n}-m{self.m}-s{sample}"
        content = digest(self.seed(sample), self.source, self.options, self.version)
        return f"{re.sub(r'[^A-Za-z0-9-]+', '_', name)}{size}-{content[:12]}"


@dataclass(frozen=True)
class Work:
    """What the config asks of one cell."""

    cell: Cell
    samples: int
    ks: list[int]
    rules: list[str]
    entry: str = ""  # the path of the `files` entry that the cell is pooled in
    skip_unreadable: bool = False

    @property
    def has_costs(self) -> bool:
        return self.ks == [OWN_SIZE]

    def election_ids(self) -> list[str]:
        """In the order of the samples."""
        return [self.cell.election_id(sample) for sample in range(self.samples)]

    def tasks(self) -> list[tuple[int, str]]:
        """(k, rule) pairs."""
        recorded = [(OWN_SIZE, RECORDED)] if self.cell.model == FILE else []
        return [*product(self.ks, self.rules), *recorded]


def study_work(config: Config) -> list[Work]:
    ks, rules = _distinct(config.k), config.rules
    cells = _model_cells(config.models, list(product(config.n, config.m)), config.seed)
    work = {cell.election_id(0): Work(cell, config.samples, ks, rules) for cell in cells}
    for at, entry in enumerate(config.files):
        own_rules = list(filter(takes_costs, rules)) if entry.costs else rules
        if lacking := [rule for rule in rules if rule not in own_rules]:
            log.warning("config.files[%d]: no rows under costs for %s", at, ", ".join(lacking))
        pool = entry.path if entry.pooled else ""
        for cell in _file_cells(entry, config.seed, f"config.files[{at}]"):
            earlier = work.get(cell.election_id(0))
            own_ks = _distinct((earlier.ks if earlier else []) + (entry.k or ks))
            own_ks = [OWN_SIZE] if entry.costs else own_ks
            work[cell.election_id(0)] = Work(
                cell, 1, own_ks, own_rules, pool, entry.skip_unreadable
            )
    return list(work.values())


def timing_work(config: Config) -> list[Work]:
    """Here `rules` holds the methods."""
    timing, work = config.timing, {}
    sizes = timing.sizes()
    for cell in _model_cells(timing.models, [(n, m) for n, m, _ in sizes], config.seed):
        ks = [k for n, m, k in sizes if (n, m) == (cell.n, cell.m)]
        work[cell.election_id(0)] = Work(cell, timing.samples, ks, timing.methods)
    return list(work.values())


def timed_unit(row: dict[str, Any]) -> tuple[str, int, str]:
    """The (election, k, method) of `timing_work` that a row of timings belongs to."""
    return row["election_id"].removesuffix(f"-planted-k{row['k']}"), row["k"], row["method"]


def swept_parameters(config: Config) -> list[str]:
    """The parameters that take several values within some model."""
    values: dict[tuple[str, str], set[Any]] = {}
    for entry in config.models:
        for key, sweep in entry.sweeps.items():
            values.setdefault((entry.name, key), set()).update(sweep)
    return sorted({key for (_, key), seen in values.items() if len(seen) > 1})


def file_version(path: Path, options: Keywords) -> str:
    content = hashlib.sha256()
    for part in filter(None, (path, stakes_path(path, options.get("stakes")))):
        try:
            with part.open("rb") as file:
                content.update(hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise InputError(f"{part}: cannot read the file: {error.strerror}") from None
    return content.hexdigest()[:16]


def _distinct(values: list[int]) -> list[int]:
    return list(dict.fromkeys(values))


def _model_cells(entries: list[ModelEntry], sizes: list[tuple[int, int]], seed: int) -> list[Cell]:
    cells = []
    for entry in entries:
        name = entry.name
        version = source_digest(name) if ":" in name else ""
        for parameters in entry.choices():
            listed = ", ".join(f"{key}={parameters[key]}" for key in sorted(parameters))
            source = f"{name}({listed})"
            cells += [Cell(name, source, seed, parameters, n, m, {}, version) for n, m in sizes]
    return cells


def _file_cells(entry: FileEntry, seed: int, where: str) -> list[Cell]:
    pattern = Path(entry.path).expanduser()
    # Path.glob takes no absolute pattern.
    found = [pattern] if pattern.is_file() else glob.glob(str(pattern), recursive=True)  # noqa: PTH207
    paths = sorted(path for path in map(Path, found) if path.is_file())
    if not paths:
        raise InputError(f"{where}.path: no file matches {entry.path!r}")

    def version(path: Path) -> str:
        try:
            return file_version(path, entry.options)
        except InputError:
            if entry.skip_unreadable:
                return ""
            raise

    return [
        Cell(FILE, str(path), seed, options=entry.options, version=version(path)) for path in paths
    ]
