"""A later release redoes just the rows that it changes, and a run notices a wrong scorer."""

import shutil

import pandas as pd
import pytest
from oracles import subset_sum_tau
from pandas.testing import assert_frame_equal
from studies import ROOT, Jobs

from pjrplus import load_election

pytestmark = pytest.mark.pipeline

GRID = {"files": [{"path": "*.csv", "k": 1}], "rules": ["av", "seq-cc"], "engine": "fast"}
# Each is appended to a module of a copy of the package.
FAULTY_READER = """
_read = read_file
def read_file(path, **options):
    return _read(str(path).replace("b.csv", "a.csv"), **options)
"""
FAULTY_SCORER = """
_threshold_of = threshold_of
def threshold_of(instance, axiom, *rest):
    return _threshold_of(instance, "jr" if axiom == "pjr+" else axiom, *rest)
"""
OLD_VERSION = """
import dataclasses
AXIOMS["pjr+"] = dataclasses.replace(AXIOMS["pjr+"], version="faulty")
"""
NO_RECHECK = "\nRECHECKS = 0\n"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Make the study's processes run a changed copy of the package, or else the real one."""

    def change(additions):
        monkeypatch.setenv("PYTHONPATH", str(ROOT / "src"))
        for folder in ("src", "workflow") if additions else ():
            shutil.copytree(ROOT / folder, tmp_path / "copy" / folder)
            monkeypatch.setenv("PYTHONPATH", str(tmp_path / "copy/src"))
        for module, text in additions.items():
            with (tmp_path / "copy/src/pjrplus" / module).open("a") as file:
                file.write(text)

    return change


def with_files(study):
    (study.folder / "a.csv").write_text("a,b\n1,0\n1,0\n0,1\n")
    (study.folder / "b.csv").write_text("a,b\n0,1\n")
    return study


def new_rows(study, before, folder):
    paths = study.written(folder).keys() - before.keys()
    return pd.concat(pd.read_parquet(path) for path in paths if path.suffix == ".parquet")


def test_a_corrected_reader_redoes_only_the_files_that_it_reads_otherwise(study, install, tmp_path):
    install({"formats/reading.py": FAULTY_READER})
    wrong, before = with_files(study).thresholds(**GRID), study.batches()
    install({})
    assert "redone: b.csv (1)" in study.run("threshold_tables", **GRID)
    right = study.table("thresholds")
    assert [set(rows.query("source == 'b.csv'")["n"]) for rows in (wrong, right)] == [{3}, {1}]
    assert_frame_equal(right, with_files(Jobs(tmp_path / "fresh")).thresholds(**GRID))
    (redone,) = set(new_rows(study, before, "committees")["election_id"])
    assert load_election(study.results, redone).n == 1
    assert before.items() < study.batches().items()


def test_a_corrected_scorer_redoes_only_its_axiom(study, install):
    install(
        {
            "axioms/judging.py": FAULTY_SCORER,
            "axioms/table.py": OLD_VERSION,
            "study/stages/checks.py": NO_RECHECK,
        }
    )
    wrong, before = study.thresholds(), study.batches()
    install({})
    assert "redone: pjr+ (9)" in study.run("threshold_tables")
    assert new_rows(study, before, "thresholds")["axiom"].to_list() == ["pjr+"] * 9
    assert len(study.batches()) == len(before) + 1
    right = study.table("thresholds")
    assert (right["tau"] > wrong["tau"]).any()
    for row in right.query("axiom == 'pjr+'").itertuples():
        election = load_election(study.results, row.election_id)
        assert row.tau_exact == str(subset_sum_tau(election, row.committee))


def test_a_tau_that_is_too_low_stops_the_run(study, install):
    install({"axioms/judging.py": FAULTY_SCORER})
    assert "finds a group above tau(pjr+)" in study.run("threshold_tables", succeeds=False)
    assert not study.written("thresholds")
