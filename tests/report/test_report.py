import json
import pickle
import re
import shlex
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from oracles import (
    AXIOMS,
    assert_witness,
    ballots_of,
    claim_in_money,
    huge_weights,
    random_budget,
    random_case,
    small_weights,
)
from studies import ROOT
from typer.testing import CliRunner

import pjrplus
from pjrplus import Election, InputError, InputWarning, TimeLimitError, check, claims, read_election
from pjrplus.cli import app
from pjrplus.report import checking

TOWN = str(ROOT / "examples/town.pb")
ODD = "<b>$\\oops$\x1b"


def command(*arguments):
    return CliRunner().invoke(app, ["check", *map(str, arguments)])


def claim_by_brute_force(priced, committee, loser, axiom):
    ballots, weights, best = ballots_of(priced), priced.weights.tolist(), 0
    supporters = [row for row, ballot in enumerate(ballots) if loser in ballot]
    for rows in (r for size in range(len(supporters)) for r in combinations(supporters, size + 1)):
        if owed := claim_in_money(priced, [ballots[i] for i in rows], set(committee), loser, axiom):
            best = max(
                best, Fraction(sum(weights[i] for i in rows), priced.n) * priced.budget / owed
            )
    return best


@pytest.mark.parametrize("axiom", AXIOMS)
@pytest.mark.parametrize("draw", [random_case, random_budget])
def test_claims_equal_the_definition(draw, axiom):
    rng = np.random.default_rng(1)
    for weights in [None, small_weights, huge_weights] * 50:
        election, committee = draw(rng, 7, 7, weights=weights)
        priced = (
            election if election.budget else election.with_costs([1] * election.m, len(committee))
        )
        found = claims(election, committee, axiom.upper())
        assert list(found) == [c for c in election.candidates if c not in committee]
        for loser, claim in found.items():
            assert claim.value == claim_by_brute_force(priced, committee, loser, axiom)
            assert claim.witness.candidate == loser if claim.value else claim.witness is None
            if claim.value and not election.budget:
                assert_witness(election, committee, axiom, claim.value, claim.witness)


@pytest.mark.parametrize("costs", [False, True])
def test_a_report_says_what_the_command_does(costs):
    town = pickle.loads(pickle.dumps(read_election(TOWN, costs=costs)))
    assert (town.recorded, town.names["5"]) == (("1", "2"), "Street trees")
    report, flags = check(town), ["--costs"] * costs
    assert f"{report}\n" == command(TOWN, *flags).stdout
    assert {"file": TOWN} | report.to_dict() == json.loads(command(TOWN, *flags, "--json").stdout)
    assert report["PJR+"] == pjrplus.threshold(town, town.recorded)
    assert report.satisfied["pjr+"] is pjrplus.satisfies(town, town.recorded, "PJR+") is not costs
    frame = report.to_frame()
    assert frame["axiom"].to_list() == AXIOMS
    assert frame["tau_exact"].to_list() == [str(report[axiom].value) for axiom in AXIOMS]
    assert check(town, ["Playground"], "jr").committee == ("3",)


def test_an_election_with_no_file():
    election = Election.from_ballots([[0, 1], [2]], weights=[0.1234567, 0.25])
    assert (election.recorded, election.names[2]) == (None, "2")
    said = str(check(election, rule=lambda election, k: range(k), k=2))
    assert "\nn = about 0.37346, m = 3, k = 2\n" in said and "\nCommittee: 0, 1\n" in said
    assert "0.25 voters approve 2" in said
    with pytest.raises(InputError, match="committee="):
        check(election)


def test_names_stay_text_in_the_table_and_the_plot(tmp_path):
    report = check(Election.from_ballots([["a"], [ODD], [ODD], ["c"]]), ["a", "c"])
    assert "<b>" not in report._repr_html_() and "&lt;b&gt;$" in report._repr_html_()
    assert "\x1b" not in str(report)
    (axes,) = (figure := report.plot()).axes
    figure.savefig(tmp_path / "claims.png")
    assert [label.get_text() for label in axes.get_yticklabels()] == [r"<b>$\oops$\x1b"]
    assert [bar.get_width() for bar in axes.patches] == [1] == axes.lines[0].get_xdata()[:1]


def test_the_command_saves_the_plot_or_says_why_not(tmp_path):
    assert command(TOWN, "--costs", "--plot", tmp_path / "a.pdf").exit_code == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    for bad in ("a.doc", "gone/a.png"):
        result = command(TOWN, "--plot", tmp_path / bad)
        assert result.exit_code == 2 and bad in result.stderr and "PJR+" in result.stdout


@pytest.mark.parametrize(
    ("lower", "upper", "flags", "code", "verdict"),
    [
        ("1/4", "1/2", [], 0, "satisfied"),
        ("1", "2", [], 1, "violated"),
        ("1/2", "1", [], 3, "undecided"),
        ("1/2", "1", ["--quota", "droop"], 0, "satisfied"),
    ],
)
def test_a_timeout_keeps_the_other_axioms(lower, upper, flags, code, verdict, monkeypatch):
    def core_is_late(instance, axiom, *rest, finish=checking.threshold_of):
        if axiom == "core":
            raise TimeLimitError("late", Fraction(lower), Fraction(upper))
        return finish(instance, axiom, *rest)

    monkeypatch.setattr(checking, "threshold_of", core_is_late)
    result = command(TOWN, "--require", "core", *flags)
    assert result.exit_code == code
    assert f"core: {verdict}, tau from {lower}" in result.stdout and "EJR+: " in result.stdout
    report = check(read_election(TOWN), axioms=["core", "jr"])
    assert report.to_frame()["tau_upper"].to_list()[1] == Fraction(upper)
    with pytest.raises(TimeLimitError):
        report["core"]


def test_all_axioms_under_costs_are_those_that_costs_define():
    report = json.loads(command(TOWN, "--costs", "--axiom", "all", "--json").stdout)
    assert list(report["axioms"]) == AXIOMS
    assert "PJR, EJR, FJR, core, FJR+, core+ are not defined" in report["notes"][0]
    assert command(TOWN, "--costs", "--axiom", "all", "--require", "core").exit_code == 2


def test_advice_about_costs_works_when_followed(tmp_path):
    (path := tmp_path / "open.pb").write_text(Path(TOWN).read_text().replace("0;1\n", "0;0\n"))
    advised = re.search(r"or (--rule .*) \(", command(path, "--costs").stderr)[1]
    assert command(path, "--costs", *advised.replace("NAME", "av").split()).exit_code == 0
    note = command(path, "--rule", "seq-pav", "-k", 2).stdout.splitlines()[1]
    tau, advised = re.search(
        r"tau (?:about )?(\S+); .* and (.*) \(.*, without --rule, -k", note
    ).groups()
    in_money = json.loads(command(path, "--costs", "--json", *shlex.split(advised)).stdout)
    assert float(Fraction(in_money["axioms"]["pjr+"]["threshold"])) == pytest.approx(
        float(tau), 0.01
    )


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: Election.from_ballots([[1, 0, 1], [0, 1, 1]]), "use from_matrix"),
        (lambda: Election.from_ballots(iter([["1", "0", "1"]])), "use from_matrix"),
        (lambda: Election.from_ballots([(True, False)], ["a", "b"]), "use from_matrix"),
        (lambda: Election.from_matrix([[1, 0, 1]], ["a", "b", "c"]), "as candidates="),
        (lambda: Election.from_matrix([[1, 0]], ["1", "2"]), "as candidates="),
        (lambda: Election.from_ballots([["a"], ["b"]], [3, 1]), "as weights="),
        (lambda: check(TOWN), "read_election"),
        (lambda: pjrplus.sample("impartial", 5, 3), "'p' is missing"),
        (lambda: pjrplus.sample("impartial", 0, 3, p=1), "n: 0 is not allowed"),
        (lambda: claims(read_election(TOWN), ["1"], "core"), "defined for jr, pjr\\+, ejr"),
    ],
)
def test_a_slip_is_told_what_was_meant(make, advice):
    with pytest.raises(InputError, match=advice):
        make()


def test_two_columns_of_marks_could_be_ballots():
    with pytest.warns(InputWarning, match="from_matrix"):
        assert Election.from_ballots([[1, 0], [0, 1]]).ballot(1) == (0, 1)


def test_the_tables_are_read_only():
    for table in (pjrplus.RULES, pjrplus.AXIOMS, pjrplus.MODELS):
        assert all(entry.description for entry in table.values())
        with pytest.raises(TypeError):
            table["mine"] = None


def test_the_verdict_leads_and_no_rounding_crosses_it():
    def first_line(weights):
        return str(
            check(Election.from_ballots([["a", "b"], ["c"]], weights=weights), ["a", "b"])
        ).splitlines()[0]

    assert (
        first_line([1, 3]) == "This committee violates JR, PJR+ and EJR+. "
        "Its tau for PJR+ is 1.5, and must be below 1."
    )
    assert "satisfies JR, PJR+ and EJR+. Its tau for PJR+ is about 0.99995," in first_line(
        [10_001, 10_000]
    )


@pytest.mark.parametrize("draw", [random_case, random_budget])
def test_every_loser_whose_claim_fails_is_named(draw):
    rng, most = np.random.default_rng(2), 0
    for weights in [None, huge_weights] * 60:
        election, committee = draw(rng, weights=weights)
        quota = "hare" if election.budget or rng.random() < 0.5 else "droop"
        taus = [own.value for own in claims(election, committee, "jr", quota=quota).values()]
        alpha = min(filter(None, taus), default=1)
        report = check(election, committee, alpha=alpha, quota=quota)
        for axiom, failing in report.to_dict()["failing"].items():
            taus = {
                c: own.value for c, own in claims(election, committee, axiom, quota=quota).items()
            }
            expected = {
                c: str(tau)
                for c, tau in taus.items()
                if tau > alpha or (tau, quota) == (alpha, "hare")
            }
            assert {own["candidate"]: own["threshold"] for own in failing} == expected
            assert len(failing) < 2 or f"{len(failing)} " in str(report)
            most = max(most, len(failing))
    assert most > 1


def test_the_advice_to_compare_mends_the_outcome():
    advised = re.search(r"give (--compare \S+)", command(TOWN, "--costs").stdout)[1].split()
    assert "--compare" not in command(TOWN, "--costs", *advised).stdout
    city, mended = json.loads(command(TOWN, "--costs", "--json", *advised).stdout)["compared"]
    town = read_election(TOWN, costs=True)
    assert (city["thresholds"]["pjr+"], city["coverage"], city["spent"]) == ("2", "7/10", "100000")
    assert pjrplus.satisfies(town, mended["committee"]) and mended["proved"]
    assert Fraction(mended["welfare"]) == pjrplus.measure(town, mended["committee"], "welfare")
    assert {*town.recorded, *mended["added"]} - set(mended["dropped"]) == set(mended["committee"])


def test_voters_are_named_by_their_ids(tmp_path):
    head, votes = Path(TOWN).read_text().split("voter_id;vote\n")
    (path := tmp_path / "ids.pb").write_text(
        head + "voter_id;vote\n" + re.sub(r"(?m)^(?=.)", "v", votes)
    )
    assert "Their ids in the file: v9, v10." in command(path, "--costs").stdout


def test_the_page_keeps_names_as_text_and_needs_no_network(tmp_path):
    (path := tmp_path / "<i>.pb").write_text(
        Path(TOWN).read_text().replace("Street trees", "<script>\u202ex")
    )
    flags = ["--costs", "--compare", "mes-av", "--html"]
    assert command(path, *flags, tmp_path / "a.html").exit_code == 0
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert r"&lt;script&gt;\u202ex" in page and "Side by side" in page
    assert not re.search("<script|<i>|\u202e|https?:", page) and 'src="data:image/png' in page
    assert command(path, *flags, path).exit_code == 2 and path.read_text().startswith("META")
