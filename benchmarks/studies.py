"""Whole studies, in processor time and with a warm compile cache."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import pandas as pd
import yaml
from pandas.testing import assert_frame_equal

from benchmarks.measure import header, row, target
from benchmarks.own_rules import harmonic, squared
from benchmarks.release import RELEASE, checked_out
from pjrplus import elect, measure, run_study, sample, threshold

BIN, SOURCE = Path(sys.executable).parent, str(Path("src").resolve())
MODELS = {
    "impartial": {"p": 0.2},
    "resampling": {"p": 0.25, "phi": 0.5},
    "euclidean": {"radius": 0.3},
}
OWN = {
    "n": [50, 100],
    "m": 20,
    "k": [4, 6, 8],
    "samples": 20,
    "models": [{"name": name} | parameters for name, parameters in MODELS.items()],
    "rules": ["own_rules:harmonic", "own_rules:squared"],
    "measures": ["welfare"],
    "timing": {"enabled": False},
}
# It reaches the kernels that the studies do.
WARM_UP = {"n": 30, "m": 12, "k": 4, "samples": 1, "models": OWN["models"][:1]}
WARM_UP["timing"] = {"n": [], "m": [], "k": [], "samples": 1}


class Run(NamedTuple):
    processor: float
    wall: float
    tables: dict[str, pd.DataFrame]


def _snakemake(source: str, config: dict[str, Any], *targets: str) -> Run:
    environment = os.environ | {"PYTHONPATH": source, "PJRPLUS_COMPILE": "auto"}
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder, "env": environment, "check": True, "capture_output": True}
        subprocess.run([BIN / "pjrplus", "init", "."], **options)
        shutil.copy("benchmarks/own_rules.py", folder)
        Path(folder, "own.yaml").write_text(yaml.safe_dump(config))
        command = [BIN / "snakemake", *targets, "--cores", "8", "--configfile", "own.yaml"]
        began, before = time.perf_counter(), os.times()
        subprocess.run(command, **options)
        after, wall = os.times(), time.perf_counter() - began
        user, system = after[2] - before[2], after[3] - before[3]
        paths = Path(folder).glob("results/tables/*.parquet")
        return Run(user + system, wall, {path.stem: pd.read_parquet(path) for path in paths})


def _race(sources: dict[str, str], config: dict[str, Any], *targets: str) -> list[Run]:
    """The same config on each. All must give the first one's rows."""
    header("code", "processor, s", "wall, s")
    runs = []
    for name, source in sources.items():
        _snakemake(source, WARM_UP, "elect", "thresholds", "timings")
        runs.append(run := _snakemake(source, config, *targets))
        row(name, f"{run.processor:.0f}", f"{run.wall:.0f}")
        for table in runs[0].tables.keys() & {"elections", "thresholds", "measures", "frontier"}:
            old = runs[0].tables[table]
            assert_frame_equal(run.tables[table][old.columns], old, obj=table)
    print()
    return runs


def own_rules() -> None:
    """two rules of a user's on 120 small elections, up to `tables`"""
    with checked_out(RELEASE) as source:
        old, new = _race({RELEASE: source, "now": SOURCE}, OWN, "tables")
    target("share of the release's processor time", new.processor / old.processor, at_most=1 / 3)


def default() -> None:
    """the default study of release 0.3.0, and today's"""
    with checked_out(RELEASE) as source:
        config = yaml.safe_load(Path(source, "../config/config.yaml").read_text())
        old, new = _race({RELEASE: source, "now": SOURCE}, config)
    target("share of the release's processor time", new.processor / old.processor, at_most=0.6)
    todays = _snakemake(SOURCE, {})
    print(f"- today's default config: {todays.processor:.0f} processor s, {todays.wall:.0f} s")
    target("its share of the release's wall time", todays.wall / old.wall, at_most=0.8)


def full() -> None:
    """full.yaml with 8 samples in the place of 40, up to `tables`"""
    config = yaml.safe_load(Path("config/full.yaml").read_text()) | {"samples": 8}
    with checked_out(RELEASE) as source:
        old, new = _race({RELEASE: source, "now": SOURCE}, config, "tables")
    target("share of the release's processor time", new.processor / old.processor, at_most=1)


def _plain_loop() -> pd.DataFrame:
    rows = []
    for model, n, seed in product(MODELS, OWN["n"], range(OWN["samples"])):
        election = sample(model, n, OWN["m"], seed=seed, **MODELS[model])
        for k, rule in product(OWN["k"], (harmonic, squared)):
            committee = elect(election, k, rule)
            taus = [threshold(election, committee, a).value for a in ("jr", "pjr+", "ejr+")]
            rows.append(
                [model, n, k, rule.__name__, measure(election, committee, "welfare"), *taus]
            )
    return pd.DataFrame(rows)


def _in_one_process() -> list[pd.DataFrame]:
    return list(run_study(OWN, rules=[harmonic, squared]).values())


def _processor_seconds(work: Callable[[], Any]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def beside_a_loop() -> None:
    """`run_study` with all its tables, and a plain loop over the library; medians of five turns"""
    turns = [list(map(_processor_seconds, (_plain_loop, _in_one_process))) for _ in range(5)]
    loop, study = map(median, zip(*turns, strict=True))
    print(f"- the loop takes {loop:.2f} s, and run_study {study:.2f} s")
    target("their ratio", study / loop, at_most=2)
