"""Each promise of docs/how-to/reruns.md, on the real pipeline."""

import contextlib
import os
import shutil
import signal
import subprocess
import time

import pyarrow.parquet as pq
import pytest
from pandas.testing import assert_frame_equal
from studies import SMALL, Jobs

KEY = ["election_id", "k", "rule", "axiom"]
TIMING = {
    "enabled": True,
    "models": [{"name": "impartial", "p": 0.3}],
    "base": {"n": 20, "m": 6, "k": 2},
    **{"n": [], "m": [], "k": [], "samples": 1, "repeats": 1, "methods": ["mincut"]},
}
COUNTING_RULE = """
def first(election, k):
    with open("calls", "a") as calls:
        calls.write(".")
    return election.candidates[:k]
"""
KILL = """    if open("calls").read() == "....":
        __import__("os").killpg(0, 9)
"""
SLOW_RULE = """
import pathlib, time

def first(election, k):
    if election.n == 21 and pathlib.Path("hang").exists():
        time.sleep(3600)
    return election.candidates[:k]
"""


def test_widening_keeps_and_narrowing_removes(jobs, tmp_path):
    (jobs.folder / "own.py").write_text(COUNTING_RULE)
    narrow = {"rules": ["own:first", "random"]}
    wide = {
        "rules": ["av", "own:first", "random"],
        "n": [10, 20],
        "k": [2, 3],
        "samples": 4,
        "models": [{"name": "resampling", "p": 0.4, "phi": [0.25, 0.5]}],
    }
    old, batches = jobs.thresholds(**narrow), jobs.batches()
    new = jobs.thresholds(**wide)
    assert_frame_equal(old[KEY].merge(new)[old.columns], old)
    assert batches.items() < jobs.batches().items()
    assert len((jobs.folder / "calls").read_text()) == 2 * 2 * 4 * 2

    fresh = Jobs(tmp_path / "fresh")
    (fresh.folder / "own.py").write_text(COUNTING_RULE)
    assert_frame_equal(fresh.thresholds(**wide), new)

    batches = fresh.batches()
    assert_frame_equal(fresh.thresholds(**narrow), old)
    assert len(fresh.table("elections")) == 3 and fresh.batches() == batches


def test_widening_the_timing_grid_keeps_its_rows(jobs):
    jobs.run("timing_tables", timing=TIMING)
    old = jobs.table("timings")
    jobs.run("timing_tables", timing=TIMING | {"n": [30], "methods": ["mincut", "sfm"]})
    new = jobs.table("timings")
    assert len(new) == 4 * len(old)
    assert_frame_equal(new.query("n == 20 and method == 'mincut'").reset_index(drop=True), old)


def test_a_skipped_call_is_tried_once_its_timeout_leaves_the_grid(jobs):
    def statuses(sizes):
        base = TIMING["base"] | {"n": sizes[0]}
        jobs.run("timing_tables", timing=TIMING | {"base": base, "n": sizes, "time_limit": 1e-9})
        return jobs.table("timings").query("case == 'holds'")["status"].to_list()

    assert statuses([20, 30]) == ["timeout", "skipped"]
    assert statuses([30]) == ["timeout"]


def test_nothing_stale_is_reused(jobs):
    old = jobs.thresholds()
    new = jobs.thresholds(seed=2)
    assert not set(old["seed"]) & set(new["seed"])
    assert old["tau_exact"].to_list() != new["tau_exact"].to_list()

    # The batch that is kept for av holds the edited rule's old committees too.
    rules = ["av", "own:pick"]

    def tau(ballots, rule):
        for name, text in (("a.csv", ballots), ("own.py", f"pick = lambda e, k: {rule}")):
            (jobs.folder / name).write_text(text)
        table = jobs.thresholds(models=[], files=[{"path": "a.csv"}], k=1, rules=rules)
        return set(table.query("rule != 'av'")["tau_exact"])

    assert tau("a,b\n1,0\n1,0\n0,1\n", "['a']") == {"1/3"}
    assert tau("a,b\n1,0\n1,0\n1,0\n", "['a']") == {"0"}
    assert tau("a,b\n1,0\n1,0\n1,0\n", "['b']") == {"1"}


@pytest.mark.pipeline
def test_plot_settings_redraw_only_plots(study):
    study.run(timing=TIMING)
    plots, rest = study.written("plots"), study.batches() | study.written("tables", ".")
    study.run(timing=TIMING, plots=SMALL["plots"] | {"axiom": "ejr+"})
    assert study.batches() | study.written("tables", ".") == rest
    assert not plots.items() & study.written("plots").items()


@pytest.mark.pipeline
def test_a_killed_run_ends_with_the_same_tables(study, tmp_path):
    grid = {"samples": 150, "n": [20, 30]}
    whole = Jobs(tmp_path / "whole")
    whole.run("tables", **grid)
    # Each of these appears while its stage is at work.
    for sign in (
        "sample/*.log",
        "elect/*.log",
        "thresholds/*.log",
        "threshold_tables.log",
        "summary*",
    ):
        run = subprocess.Popen(
            study.command("tables", "--rerun-incomplete", **grid),
            cwd=study.folder,
            start_new_session=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while run.poll() is None and not any((study.results / "logs").glob(sign)):
            time.sleep(0.005)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        assert run.wait() == -signal.SIGKILL
        for path in study.results.rglob("*.parquet"):
            assert pq.read_table(path).num_rows or path.stem == "skipped"
        shutil.rmtree(study.folder / ".snakemake/locks")
    study.run("tables", "--rerun-incomplete", **grid)
    for name in ("elections", "thresholds", "summary", "comparisons"):
        assert_frame_equal(study.table(name), whole.table(name))


def test_a_rule_past_its_limit_becomes_a_marked_row(jobs):
    (jobs.folder / "own.py").write_text(SLOW_RULE)
    (jobs.folder / "hang").touch()
    grid = {"n": [20, 21], "samples": 1, "rules": ["own:first", "av"]}
    assert "own:first timed out on 1 committees" in jobs.run("tables", rule_time_limit=1, **grid)
    late = jobs.table("thresholds").query("status == 'timeout'")
    assert late[["n", "rule"]].to_numpy().tolist() == [[21, "own:first"]] * 3
    assert late["tau"].isna().all()
    assert jobs.table("summary")["timeouts"].sum() == 3
    assert jobs.table("comparisons")["left_out"].sum() == 3
    assert "1 timed out" in (jobs.results / "summary.tex").read_text()

    (jobs.folder / "hang").unlink()
    assert set(jobs.thresholds(rule_time_limit=60, **grid)["status"]) == {"ok"}
    batches = jobs.batches()
    jobs.thresholds(rule_time_limit=90, **grid)
    assert jobs.batches() == batches


def test_a_further_axiom_scores_only_what_a_narrowed_grid_keeps(jobs):
    jobs.thresholds(k=[2, 3])
    before = jobs.written("thresholds")
    assert len(jobs.thresholds(samples=1, rules="av", axioms="core")) == 1
    new = jobs.written("thresholds").keys() - before.keys()
    assert [pq.read_table(path).num_rows for path in new] == [1]


@pytest.mark.pipeline
def test_a_killed_batch_keeps_its_finished_rows(study):
    (study.folder / "own.py").write_text(COUNTING_RULE.replace("    return", KILL + "    return"))
    run = subprocess.run(
        study.command("elect", rules="own:first"),
        cwd=study.folder,
        start_new_session=True,
        capture_output=True,
    )
    assert run.returncode == -signal.SIGKILL
    study.run("--unlock", rules="own:first")
    study.run("threshold_tables", "--rerun-incomplete", rules="own:first")
    # Each run tries the rule once, and only the call that was killed is made twice.
    assert len((study.folder / "calls").read_text()) == 2 + 3 + 1
    assert len(study.table("thresholds")) == 9
    assert not list(study.results.rglob("*.journal"))


def test_a_further_measure_is_all_that_is_computed(jobs):
    (jobs.folder / "own.py").write_text("first = lambda election, committee: -int(committee[0])")
    grid = {"rules": ["av", "tau-optimal"], "engine": "fast"}
    jobs.run("tables", measures="welfare", **grid)
    batches = jobs.batches() | jobs.written("measures", "frontiers")
    jobs.run("tables", measures=["own:first", "welfare"], **grid)
    now = jobs.batches() | jobs.written("measures", "frontiers")
    ((new, _),) = now.items() - batches.items()
    assert pq.read_table(new)["measure"].to_pylist() == ["own:first"] * 6

    rows = jobs.table("thresholds").query("axiom == 'pjr+'").reset_index()
    values = jobs.table("measures").groupby("measure")["value_exact"].agg(list)
    assert values["own:first"] == [str(-int(committee[0])) for committee in rows["committee"]]
    assert rows["proved"].to_list() == [None, True] * 3
    ends = jobs.table("frontier").groupby("election_id", sort=False)
    assert ends["tau_exact"].first().to_list() == rows["tau_exact"].to_list()[1::2]
    assert ends["welfare_exact"].last().to_list() == values["welfare"][::2]
    assert set(jobs.table("distances")["proved"]) == {1}
