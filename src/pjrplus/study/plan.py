"""Cut the study into batches, keeping every finished batch that still holds wanted work.

A batch is a JSON file under `plans/`, named by the digest of its content and never changed. Its
outputs have the same name. Work that no batch covers goes into new batches, so a wider config
adds jobs and redoes none. Planning twice gives the same plan, which cluster jobs rely on.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TypeVar

from pjrplus import __version__
from pjrplus.formats import read_file
from pjrplus.plugins import source_digest
from pjrplus.rules import is_plugin
from pjrplus.study.grid import AXES, FILE, Cell, Config, Work, digest, timed_unit
from pjrplus.study.store import StrPath, read_records, written_whole

Item = TypeVar("Item")
Batches = dict[str, Config]

# A Snakemake job takes a second or two to start, so a batch aims at far more work than that.
BATCH_SECONDS = 30


def read_batch(path: StrPath) -> Config:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def plan_sampling(results: Path, work: list[Work]) -> Batches:
    wanted = {
        election_id: (item.cell, sample) for item in work for sample, election_id in _ids(item)
    }
    kept, missing = _reuse(
        _stored(results, "sample"),
        results / "elections",
        set(wanted),
        lambda b: set(b["elections"]),
    )
    fresh = [election_id for election_id in wanted if election_id in missing]
    for cell, _ in map(wanted.__getitem__, fresh):
        if cell.model == FILE:
            # So that a bad file is reported before any job starts.
            read_file(cell.source, **cell.options)
    for chunk in _chunks(fresh, lambda name: 0.002 + 3e-6 * _area(wanted[name][0])):
        elections = {name: [asdict(wanted[name][0]), wanted[name][1]] for name in chunk}
        kept |= _store(results, "sample", {"elections": elections})
    return kept


def plan_electing(results: Path, work: list[Work], sampling: Batches, config: Config) -> Batches:
    """A batch runs each of its tasks, (k, rule, the rule's version), on each of its elections."""
    version = {rule: source_digest(rule) for rule in config["rules"] if is_plugin(rule)}
    settings = {"engine": config["engine"], "pjrplus": __version__}
    limit = config["rule_time_limit"]
    tasks_of, cell_of = {}, {}
    for item in work:
        tasks = [(k, rule, version.get(rule, "")) for k, rule in item.tasks()]
        for sample, election_id in _ids(item):
            tasks_of[election_id], cell_of[election_id] = tasks, (item.cell, sample)
    usable = {
        name: batch
        for name, batch in _stored(results, "elect").items()
        if batch["settings"] == settings
        and batch["ballots"] in sampling
        and (batch["time_limit"] == limit or _never_timed_out(results / "committees", name))
    }
    kept, missing = _reuse(
        usable,
        results / "committees",
        {(election_id, *task) for election_id, tasks in tasks_of.items() for task in tasks},
        lambda batch: {(name, *task) for name in batch["seeds"] for task in batch["tasks"]},
    )
    home = {name: batch for batch in sampling for name in sampling[batch]["elections"]}
    groups = defaultdict(list)
    for election_id, tasks in tasks_of.items():
        if left := tuple(task for task in tasks if (election_id, *task) in missing):
            groups[home[election_id], left].append(election_id)
    per_entry = 1e-8 if config["engine"] == "fast" else 1e-6
    for (ballots, left), names in groups.items():
        seats = sum(k for k, _, _ in left)
        cost = {name: seats * (2e-4 + per_entry * _area(cell_of[name][0])) for name in names}
        for chunk in _chunks(names, cost.__getitem__):
            seeds = {name: cell_of[name][0].seed(cell_of[name][1]) for name in chunk}
            batch = {"ballots": ballots, "seeds": seeds, "tasks": left, "time_limit": limit}
            kept |= _store(results, "elect", batch | {"settings": settings})
    return kept


def plan_timing(results: Path, work: list[Work], timing: Config) -> Batches:
    """One batch a model, so that a timeout can spare its larger cases."""
    if not work:
        return {}
    settings = {key: timing[key] for key in ("repeats", "time_limit")} | {"pjrplus": __version__}
    wanted = {(name, *task) for item in work for _, name in _ids(item) for task in item.tasks()}
    usable = {
        name: batch
        for name, batch in _stored(results, "time").items()
        if batch["settings"] == settings and _skips_stand(results / "timings", name, wanted)
    }
    kept, missing = _reuse(
        usable,
        results / "timings",
        wanted,
        lambda b: {(r["id"], r["k"], method) for r in b["runs"] for method in r["methods"]},
    )
    runs = defaultdict(list)
    for item in work:
        for k in item.ks:
            for sample, name in _ids(item):
                if methods := [method for method in item.rules if (name, k, method) in missing]:
                    run = {"id": name, "sample": sample, "k": k, "methods": methods}
                    runs[item.cell.source].append(run | {"cell": asdict(item.cell)})
    for of_one_model in runs.values():
        kept |= _store(results, "time", {"runs": of_one_model, "settings": settings})
    return kept


def _ids(item: Work) -> Iterator[tuple[int, str]]:
    return enumerate(map(item.cell.election_id, range(item.samples)))


def _area(cell: Cell) -> int:
    """About n * m, to guess costs from."""
    return Path(cell.source).stat().st_size if cell.model == FILE else cell.n * cell.m


def _stored(results: Path, stage: str) -> Batches:
    return {path.stem: read_batch(path) for path in (results / "plans" / stage).glob("*.json")}


def _store(results: Path, stage: str, batch: Config) -> Batches:
    name = digest(batch)
    path = results / "plans" / stage / f"{name}.json"
    if not path.exists():
        with written_whole(path) as draft:
            draft.write_text(json.dumps(batch), encoding="utf-8")
    return {name: batch}


def _reuse(
    stored: Batches, outputs: Path, wanted: set, units_of: Callable[[Config], set[Hashable]]
) -> tuple[Batches, set]:
    """Keep a finished batch for any wanted unit, and an unfinished one only if all are wanted."""
    finished = {name for name in stored if (outputs / f"{name}.parquet").exists()}
    kept, missing = {}, set(wanted)
    for name in sorted(stored, key=lambda name: (name not in finished, name)):
        units = units_of(stored[name])
        if units & missing if name in finished else units <= missing:
            kept[name] = stored[name]
            missing -= units
    return kept, missing


def _never_timed_out(outputs: Path, name: str) -> bool:
    path = outputs / f"{name}.parquet"
    return path.exists() and all(
        row["status"] != "timeout" for row in read_records(path, ["status"])
    )


def _skips_stand(outputs: Path, name: str, wanted: set) -> bool:
    """A skipped call stands only while a timeout that explains it is in the study too."""
    path = outputs / f"{name}.parquet"
    rows = read_records(path) if path.exists() else []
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
