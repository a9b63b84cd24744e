"""`study-format-1.tar.xz` is a folder from release 0.1.0's `pjrplus init`, run up to its tables."""

import shutil
import subprocess
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from studies import SNAKEMAKE, Jobs, without_intervals
from typer.testing import CliRunner

from pjrplus import load_election, threshold
from pjrplus.cli import app
from pjrplus.study.scaffold import SNAKEFILE

ARCHIVE = Path(__file__).with_name("study-format-1.tar.xz")
RUN = [*SNAKEMAKE, "tables", "--cores", "8"]
OWN_RULE = b"""
rule mine:
    input: rules.threshold_tables.output.thresholds
    output: "mine.txt"
    shell: "wc -c < {input} > {output}"
"""
# Of several valid witnesses, a release may return any.
WITNESS = ["witness_candidate", "witness_level", "witness_size", "witness_size_exact"]


@pytest.fixture
def released(tmp_path):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path / "released", filter="data")
    return tmp_path / "released"


def upgrade(folder):
    return CliRunner().invoke(app, ["upgrade", str(folder)])


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def tables_of(folder):
    paths = folder.glob("results/tables/*.parquet")
    return {path.stem: without_intervals(pd.read_parquet(path)) for path in paths}


def test_it_opens(released):
    tables = tables_of(released)
    for row in tables["thresholds"].itertuples():
        election = load_election(released / "results", row.election_id)
        assert str(threshold(election, row.committee, row.axiom).value) == row.tau_exact
    for row in tables["timings"].itertuples():
        assert load_election(released / "results", row.election_id).n == row.n


def test_a_fresh_run_gives_the_same_rows(released, tmp_path):
    fresh = Jobs(tmp_path / "fresh")
    for name in ("config/config.yaml", "town.pb", "firm.csv"):
        shutil.copy(released / name, fresh.folder / name)
    fresh.run_config({}, "tables")
    old, new = tables_of(released), tables_of(fresh.folder)
    for name in ("elections", "thresholds", "summary", "comparisons", "crosscheck"):
        kept = old[name].columns.drop(WITNESS, errors="ignore")
        assert_frame_equal(new[name][kept], old[name][kept])
    untimed = old["timings"].columns.drop(old["timings"].filter(regex="seconds|solves").columns)
    assert_frame_equal(new["timings"][untimed], old["timings"][untimed])
    for name in old["elections"]["election_id"]:
        assert load_election(fresh.results, name) == load_election(released / "results", name)


@pytest.mark.pipeline
def test_it_asks_for_the_upgrade_and_then_keeps_every_row(released):
    old = tables_of(released)
    batches = {path: path.stat().st_mtime_ns for path in released.glob("results/[ect]*/*.parquet")}
    stopped = subprocess.run(RUN, cwd=released, capture_output=True, text=True)
    (line,) = (stopped.stdout + stopped.stderr).splitlines()
    assert stopped.returncode and f"pjrplus upgrade {released}" in line

    with (released / "Snakefile").open("ab") as snakefile:
        snakefile.write(OWN_RULE)
    assert upgrade(released).exit_code == 0
    subprocess.run([*SNAKEMAKE, "all", "mine", "--cores", "8"], cwd=released, check=True)
    new = tables_of(released)
    for name in old.keys() - {"exponents"}:
        assert_frame_equal(new[name][old[name].columns], old[name])
    assert len(new["exponents"]) == len(old["exponents"]) and (released / "mine.txt").exists()
    remade = {path.parent.name for path in batches if path.stat().st_mtime_ns != batches[path]}
    assert remade == {"tables"}


def test_an_upgrade_keeps_what_the_user_made(released):
    for name in ("Snakefile", "workflow/rules/elect.smk", "workflow/scripts/own.py"):
        path = released / name
        path.write_bytes(b"# mine\n" + (path.read_bytes() if path.exists() else b""))
    before = contents(released)
    said = upgrade(released).stdout
    assert "Kept workflow/rules/elect.smk" in said and "as Snakefile.old" in said
    after = contents(released)
    assert after.pop(released / "Snakefile") == SNAKEFILE
    assert after.pop(released / "Snakefile.old") == before.pop(released / "Snakefile")
    assert all(after[path] == before[path] for path in after.keys() & before.keys())
    gone = {path.relative_to(released).parts[0] for path in before.keys() - after.keys()}
    assert gone == {".snakemake", "workflow", "environment.yml"}
    left = {path.name for path in contents(released / "workflow")}
    assert left == {"elect.smk", "own.py", "config.yaml"}

    upgraded = contents(released)
    assert upgrade(released).exit_code == 0 and contents(released) == upgraded
    assert upgrade(released / "config").exit_code == 2
