from fractions import Fraction
from functools import cache

import pytest
from oracles import METHODS, assert_witness

from pjrplus import InputError, elect, read_election, threshold
from pjrplus.formats import read_file
from pjrplus.rules import ENGINES, RULES

COLUMNS = {"jr": "tau_jr", "pjr+": "tau_pjr_plus", "ejr+": "tau_ejr_plus"}


@pytest.fixture(scope="module")
def election_in(data):
    """An election never changes, so each file is read once."""
    return cache(lambda name: read_file(data / name))


def test_every_expected_row(election_in, expected):
    assert len(expected) >= 19
    for row in expected:
        election, committee = election_in(row["file"]), row["committee"].split(",")
        assert (election.n, election.m) == (int(row["n"]), int(row["m"]))
        if row["file"] == "pabulib/Poland_Warszawa_2026.pb":
            (note,) = election.origin.notes
            assert "and 43 more could not be funded" in note
        else:
            assert all(note.startswith("only the category") for note in election.origin.notes)
        if row["committee_from"] == "funded":
            assert set(election.origin.funded) == set(committee)
        for axiom, column in COLUMNS.items():
            found = threshold(election, committee, axiom)
            assert found.value == Fraction(row[column]), row["file"]
            if found.value:
                assert_witness(election, committee, axiom, found.value, found.witness)


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_other_methods_on_the_small_files(election_in, expected, method):
    for row in expected:
        election = election_in(row["file"])
        if election.num_ballots <= 1000 and election.m <= 60:
            found = threshold(election, row["committee"].split(","), method=method)
            assert found.value == Fraction(row["tau_pjr_plus"]), row["file"]


@pytest.mark.parametrize(
    "rule", [name for name, rule in RULES.items() if rule.fast and rule.takes_seats]
)
def test_the_engines_agree(election_in, expected, rule):
    for row in expected:
        election, k = election_in(row["file"]), int(row["k"])
        if election.num_ballots * election.m * k < 1_100_000:
            assert elect(election, k, rule, engine="fast") == elect(
                election, k, rule, engine="pabutools"
            ), row["file"]


def test_the_ranked_file_is_refused(data):
    (path,) = data.glob("pabulib/*_vote_rankings.pb")
    with pytest.raises(InputError, match=r"rankings\.pb: line \d+: vote_type is 'ordinal'"):
        read_election(path)


def test_add_one_gives_what_swiecie_recorded(data):
    election = read_file(data / "pabulib/Poland_Swiecie_2023.pb", costs=True)
    assert elect(election, rule="mes-add1", engine="fast") == election.origin.funded


@pytest.mark.parametrize("town", ["Swiecie_2023", "Wieliczka_2023_Green_Budget"])
def test_add_one_only_gives_what_towns_recorded(data, town):
    election = read_file(data / f"pabulib/Poland_{town}.pb", costs=True)
    assert elect(election, rule="mes-add1-only") == election.origin.funded


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("case", ["fills_up", "stops_early"])
def test_add_one_only_gives_the_records_that_add_one_misses(data, case, engine):
    election = read_file(data / f"records/add1_{case}.pb", costs=True)
    assert elect(election, rule="mes-add1-only", engine=engine) == election.origin.funded
    assert elect(election, rule="mes-add1", engine=engine) != election.origin.funded
