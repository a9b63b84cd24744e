import json
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from studies import ROOT
from typer.testing import CliRunner

from pjrplus.cli import app
from pjrplus.report import checking

BALLOTS = 'a,[red]$b$ :smile:,"c, d",e,weight\n1,1,0,0,1.5\n0,0,1,0,0.25\n0,0,0,1,0.25\n'
TOWN = (ROOT / "examples/town.pb").read_text()
LOSER = "[red]$b$ :smile:"


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("vote.csv").write_text(BALLOTS)
    return lambda *arguments, file="vote.csv": CliRunner().invoke(app, ["check", file, *arguments])


def test_json(check):
    result = check("--committee", 'e,"c, d"', "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["n"], report["committee"]) == (0, "2", ["c, d", "e"])
    assert report["axioms"]["pjr+"] == {
        "satisfied": False,
        "threshold": "3/2",
        "boundary_quota": "3/2",
        "witness": {
            "candidate": "a",
            "candidate_name": None,
            "level": 1,
            "seats": 0,
            "size": "3/2",
            "voters": [0],
        },
    }


def test_a_repeated_committee_flag_adds_members(check):
    report = json.loads(check("--committee", "a", "--committee", "e", "--json").stdout)
    assert report["committee"] == ["a", "e"]


def test_a_closed_pipe_is_no_verdict(check):
    command = [Path(sys.executable).with_name("pjrplus"), "check", "vote.csv", "--committee", "a"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
        run.stdout.close()
    assert run.returncode == 0


def test_words_keep_names_as_text(check):
    output = check("--committee", "a,e", "--quota", "droop").stdout
    assert "PJR+: violated, tau = 9/8" in output
    assert f"voters approve {LOSER}, who was not elected" in output
    assert "owed 2 seats, and together they approve 1 of the winners" in output
    assert "every quota above 3/4 (0.75) voters" in output


def test_control_characters_do_not_reach_the_terminal(check):
    Path("vote.csv").write_text("a,\x1b[2Jb\n0,1\n")
    assert r"\x1b[2Jb" in check("--committee", "a").stdout


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("--require pjr+", 0),
        ("--alpha 3/4", 0),
        ("--alpha 3/4 --require pjr+", 1),
        ("--alpha 3/4 --require jr", 0),
        ("--alpha 0.75 --require jr --require EJR+", 1),
        ("--quota droop --require pjr+ --method sfm", 1),
        ("--quota droop --alpha 9/8 --require pjr+", 0),
    ],
)
def test_exit_codes(check, arguments, code):
    assert check("--committee", "a,e", *arguments.split()).exit_code == code


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "give --committee"),
        ("--committee a,[/z]", "vote.csv: committee member '[/z]' is not a candidate"),
        ("--committee a,a", "'a' is named twice"),
        ("--committee a --rule av", "not both"),
        ("--committee a -k 2", "-k is 2"),
        ("--rule av", "-k"),
        ("--rule av -k 9", "between 1 and the 4"),
        ("--rule stv -k 1", "unknown rule"),
        ("--rule abcvoting:geom1 -k 1", "geom1"),
        ("--committee a --alpha x", "alpha must be"),
        ("--committee a --require stability", "unknown axiom"),
        ("--committee a --categories Yes", "unknown option"),
    ],
)
def test_bad_input_is_one_message(check, arguments, message):
    result = check(*arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr and len(result.stderr.splitlines()) == 1


def test_a_rule(check):
    report = json.loads(check("--rule", "seq-phragmen", "-k", "2", "--json").stdout)
    assert report["committee"] == ["a", LOSER]


def test_a_pabulib_file_uses_its_funded_projects(check, data):
    output = check(file=str(data / "pabulib/Poland_Gdynia_2020_Babie_Doly__small.pb")).stdout
    assert "costs are ignored" in output and "PJR+: satisfied, tau = 35/153" in output


def test_help_does_not_load_numba():
    command = [sys.executable, "-X", "importtime", Path(sys.executable).with_name("pjrplus")]
    done = subprocess.run([*command, "check", "--help"], capture_output=True, text=True, check=True)
    assert "typer" in done.stderr and " numba" not in done.stderr


@pytest.mark.parametrize("fault", [ZeroDivisionError, EOFError, SystemExit(1)])
def test_a_fault_is_no_verdict(check, monkeypatch, fault):
    monkeypatch.setattr(checking, "threshold_of", Mock(side_effect=fault))
    result = check("--committee", "a", "--require", "jr")
    assert result.exit_code == 3 and "Traceback" in result.stderr


def check_town(check, *arguments, text=TOWN):
    Path("town.pb").write_text(text)
    return check(*arguments, file="town.pb")


def test_a_budget_in_its_own_terms(check):
    in_seats = check_town(check, "--require", "pjr+")
    assert in_seats.exit_code == 0 and "In money PJR+ is violated" in in_seats.stdout
    assert "--costs" in in_seats.stdout and "6  2 (Market square)\n" in in_seats.stdout
    result = check_town(check, "--costs", "--require", "pjr+")
    assert result.exit_code == 1
    assert result.stdout.count("2 voters, whose share of the budget is 20,000 EUR") == 1
    assert "all back 5 (Street trees), which costs 10,000 EUR" in result.stdout
    assert result.stdout.count("same as for JR") == 2


def test_outcomes_by_name_empty_and_over_budget(check):
    def report(*arguments):
        return json.loads(check_town(check, "--costs", "--json", *arguments).stdout)

    over = report("--committee", "swimming  POOL,2,Bike path")
    assert (over["committee"], over["spent"]) == (["1", "2", "4"], "125000")
    assert "over budget" in over["notes"][0]
    assert report("--committee", "")["axioms"]["jr"]["threshold"] == "3"
    assert report("--rule", "mes-add1")["committee"] == ["1", "3", "5"]


def test_a_name_that_could_mean_two_candidates(check):
    twins = check_town(
        check, "--committee", "Bike path", text=TOWN.replace("Playground", "Bike path")
    )
    assert twins.exit_code == 2 and "the name of 3 and 4" in twins.stderr
    numbered = check_town(check, "--committee", "2", text=TOWN.replace("Playground", "2"))
    assert "'2' is taken as an id; the candidate so named has id 3" in numbered.stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (";20000;", ";-5;", "line 13: the cost of '3' must not be negative"),
        (";20000;", ";;", "line 13: project '3' has no cost"),
        (";20000;", ";20,000;", "line 13: the cost of '3' must be a finite number"),
        ("budget;100000", "budget;0", "line 6: the budget must be above 0"),
        ("budget;", "funds;", "line 8: META ends without a budget"),
    ],
)
def test_bad_costs_name_their_line_and_matter_only_with_the_option(check, old, new, message):
    text = TOWN.replace(old, new)
    refused, in_seats = check_town(check, "--costs", text=text), check_town(check, text=text)
    assert refused.exit_code == 2 and message in refused.stderr
    assert in_seats.exit_code == 0 and message in in_seats.stdout
