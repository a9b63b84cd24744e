"""A user's own rules, models and measures in the workflow, and results that are out of date."""

import time

import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

BROKEN = """
def inner(election):
    return {}["missing"]

def rule(election, k):
    return inner(election)
"""
STOPS_ONCE = """
import pathlib

def pick(election, k):
    with open("seen", "a") as seen:
        print(election.to_matrix().toarray().tolist(), file=seen)
    winner = pathlib.Path("winner").read_text()
    if winner == "0" and len(set(pathlib.Path("seen").read_text().splitlines())) == 3:
        raise RuntimeError("the disk is full")
    return [winner]
"""
STARTS_A_SOLVER = """
import pathlib, subprocess

def pick(election, k):
    solver = subprocess.Popen(["sleep", "60"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    pathlib.Path("pid").write_text(str(solver.pid))
    solver.wait()
"""
TIMING = {
    "enabled": True,
    "models": [{"name": "impartial", "p": 0.3}],
    "base": {"n": 20, "m": 6, "k": 2},
    **{"n": [], "m": [], "k": [], "samples": 1, "repeats": 1, "methods": ["mincut"]},
}


@pytest.mark.pipeline
def test_a_failure_shows_its_traceback_before_any_batch(study):
    (study.folder / "own.py").write_text(BROKEN)
    console = study.run(rules=["av", "own:rule"], succeeds=False)
    for text in (console, (study.results / "logs/own_code.log").read_text()):
        assert 'own.py", line 3, in inner' in text and "KeyError: 'missing'" in text
    assert not study.batches() and not any(study.folder.glob(".snakemake/locks/*"))


def test_an_undefined_measure_is_an_empty_row(jobs):
    (jobs.folder / "own.py").write_text(
        "odd = lambda e, committee: {20: None, 21: float('nan'), 22: 0.5}[e.n]"
    )
    output = jobs.run("tables", n=[20, 21, 22], samples=1, rules="av", measures="own:odd")
    assert "own:odd is undefined on 2 committees" in output
    assert jobs.table("measures")["value"].fillna(-1).to_list() == [-1, -1, 0.5]


def test_an_edit_to_a_helper_redoes_the_rows(jobs):
    (jobs.folder / "own.py").write_text("def pick(e, k):\n    from lib import a\n    return a.WON")
    (jobs.folder / "lib").mkdir()
    (jobs.folder / "lib/a.py").write_text("from .b import WON")
    for winners in (("0",), ("1",)):
        (jobs.folder / "lib/b.py").write_text(f"WON = {winners}" + " " * int(winners[0]))
        assert set(jobs.thresholds(k=1, rules="own:pick")["committee"]) == {winners}


@pytest.mark.pipeline
def test_a_forced_run_takes_no_rows_from_the_journal(study):
    (study.folder / "own.py").write_text(STOPS_ONCE)
    (study.folder / "winner").write_text("0")
    assert "the disk is full" in study.run("elect", k=1, rules="own:pick", succeeds=False)
    assert any(study.results.rglob("*.journal"))
    (study.folder / "winner").write_text("1")
    study.run("elect", "--forceall", k=1, rules="own:pick")
    (path,) = study.written("committees")
    assert pq.read_table(path)["committee"].to_pylist() == [["1"]] * 3


def test_a_timeout_ends_the_rules_subprocesses(jobs):
    (jobs.folder / "own.py").write_text(STARTS_A_SOLVER)
    jobs.thresholds(samples=1, rules=["av", "own:pick"], rule_time_limit=1)
    pid = int((jobs.folder / "pid").read_text())
    time.sleep(0.1)
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_timings_of_two_processors_are_named_as_such(jobs):
    assert "mix" not in jobs.run("timing_tables", timing=TIMING)
    (path,) = jobs.written("timings")
    table = pq.read_table(path)
    other = pa.array(["another processor"] * len(table))
    pq.write_table(table.set_column(table.column_names.index("cpu"), "cpu", other), path)
    output = jobs.run("timing_tables", timing=TIMING | {"n": [30]})
    assert "mix 2 processors" in output and "delete results/timings/" in output
    assert jobs.table("timings")[["release", "cpu"]].nunique().to_list() == [1, 2]


@pytest.mark.pipeline
def test_a_run_names_the_files_that_its_config_did_not_make(study):
    study.run("tables", measures="welfare")
    (study.results / "plots").mkdir()
    (study.results / "plots/tau_vs_n.png").touch()
    stale = study.run("tables").partition("This config did not make")[2]
    assert [word for word in stale.split() if word.startswith("results/")] == [
        "results/tables/measures.parquet",
        "results/plots/tau_vs_n.png",
    ]
