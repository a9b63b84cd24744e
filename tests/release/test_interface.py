"""A program written against release 0.1.0, by its public names. It must never need an edit."""

import json
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from abcvoting.preferences import Profile
from pabutools import election as pb

import pjrplus
from pjrplus import Election, InputError, InputWarning, Threshold, Violation

BALLOTS, WEIGHTS = [["a", "b", "c"], ["a", "b"], ["d"]], [3, 1, 2]
MATRIX = [[1, 1, 1, 0], [1, 1, 0, 0], [0, 0, 0, 1]]
ELECTION = Election.from_ballots(ballots=BALLOTS, candidates=list("abcd"), weights=WEIGHTS)
CAT = (
    "# NUMBER ALTERNATIVES: 2\n# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n2: 1,2\n1: 2,{}\n"
)
FORM = "Poll\nwho|town|picks|shares\nx|York|é/b|1,5\n|||\ny|Bath|b|2\n"
FORM_OPTIONS = {
    "encoding": "cp1250",
    "delimiter": "|",
    "header_line": 2,
    "voter_column": "who",
    "weight_column": "shares",
    "choices_column": "picks",
    "ignore_columns": ["town"],
    "choice_separator": "/",
    "candidates": ["é", "b", "c"],
    "blank_rows": "skip",
    "decimal": ",",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("form.csv").write_text(FORM, "cp1250")
    Path("a.cat").write_text(CAT)
    Path("a.dat").write_text("1,2: 5, 6\n2,{}: 1\n")


def run(*arguments):
    command = [Path(sys.executable).with_name("pjrplus"), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stdout


def test_elections():
    frame = pd.DataFrame(MATRIX, columns=list("abcd")).assign(w=WEIGHTS)
    projects = {name: pb.Project(name, 5) for name in "abcd"}
    profile = pb.ApprovalProfile(pb.ApprovalBallot(map(projects.get, row)) for row in BALLOTS)
    peer = Profile(2)
    peer.add_voters([[0], [0, 1]])
    assert Election.from_matrix(approvals=MATRIX, weights=WEIGHTS, candidates=[*"abcd"]) == ELECTION
    assert Election.from_dataframe(frame=frame, weights="w") == ELECTION
    unweighted = Election.from_pabutools(instance=pb.Instance(projects.values()), profile=profile)
    assert unweighted == Election.from_ballots(BALLOTS)
    assert Election.from_abcvoting(profile=peer) == Election.from_ballots([[0], [0, 1]])
    assert (ELECTION.n, ELECTION.m, ELECTION.num_ballots, ELECTION.scale) == (6, 4, 3, 1)
    assert (ELECTION.candidates, ELECTION.ballot(row=1)) == (tuple("abcd"), ("a", "b"))
    assert (ELECTION.weights.tolist(), ELECTION.to_matrix().toarray().tolist()) == (WEIGHTS, MATRIX)
    assert {pickle.loads(pickle.dumps(ELECTION))} == {ELECTION}


@pytest.mark.parametrize(
    "method", ["mincut", "networkx", "sfm", "bipartite", "ortools", "parametric"]
)
def test_axioms(method):
    found = pjrplus.threshold(ELECTION, ["a", "b", "d"], "pjr+", method)
    assert found == Threshold(Fraction(1, 2), Violation("c", (0,), 3, 3))
    given = {"election": ELECTION, "committee": {"a", "b", "c"}, "method": method}
    for axiom in ("jr", "pjr+", "ejr+"):
        assert pjrplus.threshold(**given, axiom=axiom, quota="droop").value == Fraction(4, 3)
        for alpha in (1, Fraction(1), Decimal(1), "1", 1.0):
            group = pjrplus.find_violation(**given, axiom=axiom, alpha=alpha, quota="hare")
            assert (group.candidate, group.voters, group.level, group.size) == ("d", (2,), 1, 2)
    assert pjrplus.find_violation(ELECTION, ["a", "b", "c"], "pjr+", 2, method) is None


def test_rules():
    committees = {"av": "abc", "maximin-support": "abd", "abcvoting:pav": "abd", "random": "bcd"}
    for rule in ("seq-cc", "seq-pav", "seq-phragmen", "mes-av", "mes-phragmen", "mes-add1"):
        committees[rule] = "abd"
    for engine in ("pabutools", "fast"):
        for rule, members in committees.items():
            elected = pjrplus.elect(election=ELECTION, k=3, rule=rule, engine=engine, seed=5)
            assert elected == tuple(members), rule
    assert pjrplus.elect(ELECTION, 3) == tuple("abd")


def test_files_and_errors():
    form = pjrplus.read_election(path="form.csv", **FORM_OPTIONS)
    assert form == Election.from_ballots([["é", "b"], ["b"]], ["é", "b", "c"], [1.5, 2])
    assert pjrplus.read_election("a.cat", categories=["Yes", 2], stakes=False).n == 3
    with pytest.warns(InputWarning, match="stakes"):
        assert pjrplus.read_election("a.cat").n == 12
    with pytest.raises(InputError, match="no elections"):
        pjrplus.load_election(results_dir=".", election_id="x")
    assert issubclass(InputError, ValueError) and issubclass(InputWarning, UserWarning)


def test_the_json_keys_and_the_table_flags():
    flags = []
    for name, value in FORM_OPTIONS.items():
        flags += [f"--{name.replace('_', '-')}", ",".join(value) if type(value) is list else value]
    how = "--committee c --alpha 3/4 --quota droop --method networkx --require jr --json"
    code, output = run("check", "form.csv", *flags, *how.split())
    report = json.loads(output)
    released = {
        **{"file": "form.csv", "committee_from": "given", "n": "7/2", "m": 3, "k": 1},
        **{"committee": ["c"], "alpha": "3/4", "quota": "droop", "voters_per_seat": "21/16"},
        **{"method": "networkx", "notes": []},
    }
    assert code == 1 and {key: report[key] for key in released} == released
    witness = {"candidate": "b", "candidate_name": None, "level": 1, "seats": 0, "size": "7/2"}
    verdict = {"satisfied": False, "threshold": "2", "boundary_quota": "7/2"}
    verdict["witness"] = witness | {"voters": [0, 1]}
    assert report["axioms"] == dict.fromkeys(["jr", "pjr+", "ejr+"], verdict)


def test_the_other_flags():
    how = "check a.cat --rule random -k 1 --engine fast --seed 3 --categories Yes,Maybe --json"
    for flags, n in ((["--no-stakes"], "3"), (["--stakes", "a.dat"], "12")):
        report = json.loads(run(*how.split(), *flags)[1])
        assert (report["n"], report["committee"], report["committee_from"]) == (n, ["2"], "random")
    assert run("check", "gone.pb") == (2, "")
    assert run("--version") == (0, f"pjrplus {pjrplus.__version__}\n")
    assert run("init", "study")[0] == 0
    for name in ("Snakefile", "config/quick.yaml", "workflow/profiles/slurm/config.yaml"):
        assert Path("study", name).is_file()
