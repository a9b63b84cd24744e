"""Expand a config into cells and elections, whose seeds and ids ignore their place in the grid."""

import glob
import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from pjrplus.errors import InputError
from pjrplus.formats.preflib import stakes_path
from pjrplus.models import model_entry
from pjrplus.rules import rule_entry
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
    version: str = ""  # the model's, or a digest of the file

    def seed(self, sample: int) -> int:
        name = Path(self.source).name if self.model == FILE else self.model
        return derive_seed(self.root_seed, name, self.parameters, self.n, self.m, sample)

    def election_id(self, sample: int) -> str:
        """It names the ballots, so a new seed or an edited file has a new id."""
        name = Path(self.source).stem if self.model == FILE else self.model
        size = "" if self.model == FILE else f"-n{self.n}-m{self.m}-s{sample}"
        content = digest(self.seed(sample), self.source, self.options, self.version)
        return f"{re.sub(r'[^A-Za-z0-9-]+', '_', name)}{size}-{content[:12]}"


class Request(NamedTuple):
    """What one entry of the config asks of a cell, and the name under which it is summarised."""

    name: str
    pooled: bool
    ks: list[int]


@dataclass(frozen=True)
class Work:
    """What the config asks of one cell."""

    cell: Cell
    samples: int
    requests: list[Request]
    rules: list[str]
    skip_unreadable: bool = False

    @property
    def ks(self) -> list[int]:
        return list(dict.fromkeys(k for request in self.requests for k in request.ks))

    def pool(self, k: int = OWN_SIZE) -> str | None:
        """The first pool that asks for this k, or for anything."""
        return next((r.name for r in self.requests if r.pooled and k in (OWN_SIZE, *r.ks)), None)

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


@dataclass(frozen=True)
class Summarised:
    """The elections that are summarised together: a cell's, or those of a pool of files."""

    name: str
    pooled: bool
    ks: dict[str, list[int]]  # by election

    def holds(self, election_id: str, k: int, rule: str) -> bool:
        ks = self.ks.get(election_id, [])
        return bool(ks) and (rule == RECORDED or k in ks or OWN_SIZE in ks)


def summarised(work: list[Work]) -> list[Summarised]:
    found: dict[tuple[str, bool], Summarised] = {}
    for item in work:
        for name, pooled, ks in item.requests:
            key = name if pooled else item.cell.election_id(0), pooled
            members = found.setdefault(key, Summarised(name, pooled, {})).ks
            members |= {one: members.get(one, []) + ks for one in item.election_ids()}
    return list(found.values())


def study_work(config: Config) -> list[Work]:
    """An election that several entries ask for is one item of work, with several requests."""
    sizes = list(product(config.n, config.m, config.k))
    rules = _rules_for(config.rules, False, "config.models") if config.models else []
    work = _model_work(config.models, sizes, config.seed, config.samples, rules)
    listed, readings = [], defaultdict(set)
    for at, entry in enumerate(config.files):
        rules = _rules_for(config.rules, entry.costs, f"config.files[{at}]")
        for cell in _file_cells(entry, config.seed, f"config.files[{at}]"):
            name = entry.path if entry.pooled else cell.source
            listed.append((entry, cell, name, rules))
            readings[name, entry.pooled].add(_spelt(entry.options))
    for entry, cell, name, rules in listed:
        if len(readings[name, entry.pooled]) > 1 and entry.options:
            name += f" ({_spelt(entry.options)})"
        request = Request(name, entry.pooled, [OWN_SIZE] if entry.costs else entry.k or config.k)
        earlier = work.get(cell.election_id(0), Work(cell, 1, [], rules, skip_unreadable=True))
        skip = earlier.skip_unreadable and entry.skip_unreadable
        work[cell.election_id(0)] = Work(cell, 1, [*earlier.requests, request], rules, skip)
    return list(work.values())


def _rules_for(rules: list[str], costs: bool, where: str) -> list[str]:
    entries = {rule: rule_entry(rule) for rule in rules}
    able = [
        name for name, rule in entries.items() if (rule.takes_costs if costs else rule.takes_seats)
    ]
    if lacking := ", ".join(rule for rule in rules if rule not in able):
        log.warning("%s: no rows %s for %s", where, "under costs" if costs else "in seats", lacking)
    return able


def timing_work(config: Config) -> list[Work]:
    """Here `rules` holds the methods."""
    timing = config.timing
    work = _model_work(timing.models, timing.sizes(), config.seed, timing.samples, timing.methods)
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


def _spelt(keywords: Keywords) -> str:
    return ", ".join(f"{key}={keywords[key]}" for key in sorted(keywords))


def _model_work(
    entries: list[ModelEntry], sizes: Sequence[tuple], seed: int, samples: int, rules: list[str]
) -> dict[str, Work]:
    """`sizes` holds each (n, m, k). The keys are the ids of the cells' first elections."""
    ks, work = defaultdict(list), {}
    for n, m, k in sizes:
        ks[n, m].append(k)
    for entry in entries:
        version = model_entry(entry.name).version
        for parameters, (n, m) in product(entry.choices(), ks):
            source = f"{entry.name}({_spelt(parameters)})"
            cell = Cell(entry.name, source, seed, parameters, n, m, {}, version)
            request = Request(source, False, ks[n, m])
            work[cell.election_id(0)] = Work(cell, samples, [request], rules)
    return work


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
