"""Hold the numbers of docs/explanation/example.md against the definitions and the package."""

import csv
import re
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from oracles import brute_force_tau
from studies import ROOT

from pjrplus import check, read_election, threshold

FILE = ROOT / "examples/club.csv"
PAGE = (ROOT / "docs/explanation/example.md").read_text(encoding="utf-8")
BALLOTS = {
    int(row.pop("voter")): {candidate for candidate, mark in row.items() if mark == "1"}
    for row in csv.DictReader(FILE.read_text(encoding="utf-8").splitlines())
}
COMMITTEE = set("ABCD")
QUOTA = Fraction(len(BALLOTS), len(COMMITTEE))
GROUP = set(range(1, 8))


def assert_page_says(*phrases):
    prose = " ".join(PAGE.split())
    assert [phrase for phrase in phrases if phrase not in prose] == []


def supporters(loser):
    return [voter for voter, ballot in BALLOTS.items() if loser in ballot]


def groups(loser):
    voters = supporters(loser)
    return [set(group) for size in range(len(voters)) for group in combinations(voters, size + 1)]


def winners(group):
    return COMMITTEE & set().union(*(BALLOTS[voter] for voter in group))


def network(alpha):
    """The paper's G(U; j, h) for E, with each capacity divided by h."""
    graph = nx.DiGraph()
    for voter in supporters("E"):
        graph.add_edge("s", voter, capacity=1)
        graph.add_edges_from(((voter, winner) for winner in winners([voter])), capacity=1)
    graph.add_edges_from(((winner, "z") for winner in COMMITTEE), capacity=alpha * QUOTA)
    return graph


def test_the_page_describes_the_file():
    assert_page_says(f"$n = {len(BALLOTS)}$", f"$k = {len(COMMITTEE)}$", f"$n/k = {QUOTA}$")
    assert set().union(*BALLOTS.values()) == set("ABCDEF")
    assert [voter for voter in BALLOTS if not winners([voter])] == [1, 2]
    assert GROUP in groups("E") and winners(GROUP) == {"A"}
    assert len(supporters("E")) == 9 and winners(supporters("E")) == COMMITTEE


def test_the_table_has_a_largest_group_for_every_claim():
    largest = {}
    for loser in "EF":
        for group in groups(loser):  # by rising size
            if winners(group) != COMMITTEE:
                largest[loser, len(winners(group)) + 1] = len(group)
    shown = {}
    for line in [line for line in PAGE.splitlines() if line.startswith("|")][2:]:
        loser, voters, has, level, alpha = (cell.strip(" *") for cell in line.split("|")[1:-1])
        spans = [list(map(int, re.findall(r"\d+", span))) for span in voters.split(",")]
        group = {voter for span in spans for voter in range(span[0], span[-1] + 1)}
        assert group in groups(loser)
        assert has == (", ".join(sorted(winners(group))) or "none")
        assert int(level) == len(winners(group)) + 1
        assert Fraction(alpha) == len(group) / (int(level) * QUOTA)
        shown[loser, int(level)] = len(group)
    assert shown == largest


@pytest.mark.parametrize(
    ("committee", "axiom", "phrase"),
    [
        ("ABCD", "jr", "JR: satisfied, tau = {} "),
        ("ABCD", "pjr+", "So $\\tau = {}$."),
        ("ABCE", "pjr+", "E in place of D would lower τ to {}."),
    ],
)
def test_the_thresholds(committee, axiom, phrase):
    election = read_election(FILE)
    tau = brute_force_tau(election, committee, axiom)
    assert threshold(election, list(committee), axiom).value == tau
    assert_page_says(phrase.format(tau))


def test_the_witness_is_the_short_changed_group():
    witness = threshold(read_election(FILE), COMMITTEE).witness
    assert (witness.candidate, witness.level) == ("E", 2)
    assert {row + 1 for row in witness.voters} == GROUP


def test_a_group_is_short_changed_exactly_when_its_cut_is_cheap():
    graph = network(1)
    for group in groups("E"):
        side, has = {"s", *group, *winners(group)}, len(winners(group))
        capacity = sum(c for *_, c in nx.edge_boundary(graph, side, data="capacity"))
        assert capacity == 9 - len(group) + 3 * has
        assert (capacity <= 6) == (len(group) >= (has + 1) * QUOTA)
    assert_page_says(r"(9 - \lvert S \rvert) + 3r", "at most $9 - 3 = 6$")


def test_the_minimum_cut_finds_the_group():
    capacity, (source_side, _) = nx.minimum_cut(network(1), "s", "z")
    assert source_side == {"s", *GROUP, "A"}
    assert_page_says(f"has capacity $2 + 3 = {capacity}$")


def test_the_cut_meets_its_limit_at_tau():
    tau = Fraction(7, 6)
    capacity = nx.minimum_cut_value(network(tau), "s", "z")
    assert capacity == 9 - tau * QUOTA
    assert_page_says(f"costs {float(capacity)}", f"$9 - {float(tau * QUOTA)} = {float(capacity)}$")
    above = tau + Fraction(1, 1000)
    assert nx.minimum_cut_value(network(above), "s", "z") > 9 - above * QUOTA


def test_one_voter_is_singular():
    election = read_election(FILE)
    assert "every quota above 1 voter a seat" in str(check(election, list("ABCE")))
