"""What 0.2.0 and 0.3.0 stored: study folders that were run up to their tables, and classes."""

import pickle
import subprocess
import tarfile
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from studies import SNAKEMAKE, without_intervals

from pjrplus import Election, InputError, InputWarning, load_election, threshold

HERE = Path(__file__).parent


def test_pickles_load():
    seats, money, simple, proposal, late, error, warning = pickle.loads(
        (HERE / "classes-0.2.pickle").read_bytes()
    )
    election = Election.from_ballots([[*"acd"], [*"acd"], ["b"]], weights=[1, "1/2", 1])
    assert (seats, money) == (election, election.with_costs([1, "5/2", 1, 2], 4))
    assert money.costs == (1, Fraction(5, 2), 1, 2)
    assert threshold(money, ["a"]).value == Fraction(6, 5)
    assert [simple, proposal] == [threshold(seats, ["a", "b"], a) for a in ("pjr+", "core+")]
    assert (str(late), late.lower, late.upper) == ("late", Fraction(1, 2), 2)
    assert (type(error), type(warning)) == (InputError, InputWarning)


@pytest.mark.pipeline
@pytest.mark.parametrize("release", ["0.2", "0.3"])
def test_a_study_goes_on_and_redoes_no_batch(release, tmp_path):
    def files(pattern):
        return sorted(tmp_path.glob(f"results/{pattern}/*.parquet"))

    def batches():
        return {path: path.stat().st_mtime_ns for path in set(files("*")) - set(files("tables"))}

    with tarfile.open(HERE / f"study-{release}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    old, before = (
        {path: without_intervals(pd.read_parquet(path)) for path in files("tables")},
        batches(),
    )
    subprocess.run([*SNAKEMAKE, "--cores", "8"], cwd=tmp_path, check=True)
    assert batches() == before
    for path, table in old.items():
        assert_frame_equal(pd.read_parquet(path)[table.columns], table)
    elections = old[tmp_path / "results/tables/elections.parquet"].set_index("source")
    town = load_election(tmp_path / "results", elections.loc["town.pb", "election_id"])
    assert (town.recorded, town.names["2"]) == (("1", "2"), "Pond")
