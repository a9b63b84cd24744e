"""`study-format-1.tar.xz` is a folder from release 0.1.0's `pjrplus init`, run up to its tables."""

import shutil
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from studies import SNAKEMAKE, Study

from pjrplus import load_election, threshold

ARCHIVE = Path(__file__).with_name("study-format-1.tar.xz")
RUN = [*SNAKEMAKE, "tables", "--cores", "8"]
# Of several valid witnesses, a release may return any.
WITNESS = ["witness_candidate", "witness_level", "witness_size", "witness_size_exact"]


@pytest.fixture
def released(tmp_path):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path / "released", filter="data")
    return tmp_path / "released"


def tables_of(folder):
    return {path.stem: pd.read_parquet(path) for path in folder.glob("results/tables/*.parquet")}


def test_it_opens(released):
    tables = tables_of(released)
    for row in tables["thresholds"].itertuples():
        election = load_election(released / "results", row.election_id)
        assert str(threshold(election, row.committee, row.axiom).value) == row.tau_exact
    for row in tables["timings"].itertuples():
        assert load_election(released / "results", row.election_id).n == row.n


@pytest.mark.pipeline
def test_a_fresh_run_gives_the_same_rows(released, tmp_path):
    fresh = Study(tmp_path / "fresh")
    for name in ("config/config.yaml", "town.pb", "firm.csv"):
        shutil.copy(released / name, fresh.folder / name)
    fresh.execute(RUN)
    old, new = tables_of(released), tables_of(fresh.folder)
    for name in ("elections", "thresholds", "summary", "comparisons", "crosscheck"):
        kept = old[name].columns.drop(WITNESS, errors="ignore")
        assert_frame_equal(new[name][kept], old[name][kept])
    untimed = old["timings"].columns.drop(old["timings"].filter(regex="seconds|solves").columns)
    assert_frame_equal(new["timings"][untimed], old["timings"][untimed])
    for name in old["elections"]["election_id"]:
        assert load_election(fresh.results, name) == load_election(released / "results", name)
