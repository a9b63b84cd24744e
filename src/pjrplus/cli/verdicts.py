"""The result of `pjrplus check`: one JSON-ready object, and the same facts in words."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pjrplus.axioms import AXIOMS, Violation, threshold, voters_per_seat
from pjrplus.election import Election, committee_columns
from pjrplus.exact import fraction_text
from pjrplus.formats import ElectionFile

Report = dict[str, Any]

SHOWN_ROWS = 10


def check_committee(
    file: ElectionFile, committee: Iterable[Any], alpha: Fraction, method: str, quota: str
) -> Report:
    """Numbers of voters are exact fractions as text, in the units of the file's weights."""
    election = file.election
    winners = committee_columns(election, committee)
    members = [election.candidates[column] for column in winners]
    seat = voters_per_seat(election.n, len(members), quota) / election.scale
    axioms = {}
    for axiom in AXIOMS:
        found = threshold(election, members, axiom, method, quota=quota)
        axioms[axiom] = {
            "satisfied": alpha >= found.value if quota == "droop" else alpha > found.value,
            "threshold": fraction_text(found.value),
            "boundary_quota": fraction_text(found.value * seat),
            "witness": found.witness and _witness(file, winners, axiom, found.witness),
        }
    return {
        "n": fraction_text(Fraction(election.n, election.scale)),
        "m": election.m,
        "k": len(members),
        "committee": members,
        "alpha": fraction_text(alpha),
        "quota": quota,
        "voters_per_seat": fraction_text(alpha * seat),
        "method": method,
        "axioms": axioms,
    }


def _witness(file: ElectionFile, winners: list[int], axiom: str, group: Violation) -> Report:
    return {
        "candidate": group.candidate,
        "candidate_name": file.names.get(str(group.candidate)),
        "level": group.level,
        "seats": _seats(file.election, winners, axiom, group),
        "size": fraction_text(Fraction(group.size, file.election.scale)),
        "voters": list(group.voters),
    }


def _seats(election: Election, winners: list[int], axiom: str, group: Violation) -> int:
    """The winners that the group approves together; for EJR+, the most that any member does."""
    row_of = np.arange(election.num_ballots).repeat(np.diff(election.indptr))
    counted = np.isin(row_of, group.voters, kind="table") & np.isin(election.indices, winners)
    if axiom == "ejr+":
        return int(np.bincount(row_of[counted], minlength=1).max())
    return int(np.count_nonzero(np.bincount(election.indices[counted])))


def in_words(report: Report) -> Iterator[tuple[str, str]]:
    """Each line, with its Rich style."""
    bound = "more than" if report["quota"] == "droop" else "at least"
    yield f"n = {report['n']}, m = {report['m']}, k = {report['k']}", "bold"
    yield f"Committee: {', '.join(report['committee'])}", ""
    yield (
        (
            f"A group is owed a seat for {bound} {_number(report['voters_per_seat'])} voters "
            f"({report['quota'].title()} quota, alpha = {report['alpha']})."
        ),
        "",
    )
    for axiom, result in report["axioms"].items():
        verdict, style = ("satisfied", "green") if result["satisfied"] else ("violated", "red")
        yield "", ""
        yield f"{axiom.upper()}: {verdict}, tau = {_number(result['threshold'])}", f"bold {style}"
        for line in _explain(axiom, result):
            yield f"  {line}", ""


def _explain(axiom: str, result: Report) -> Iterator[str]:
    witness = result["witness"]
    if witness is None:
        yield "It holds at every quota: no group that backs a loser is short of seats."
        return
    yield f"It holds at every quota above {_number(result['boundary_quota'])} voters a seat."
    name = f" ({witness['candidate_name']})" if witness["candidate_name"] else ""
    lead = "Closest group" if result["satisfied"] else "Short-changed"
    size = (
        "1 voter approves"
        if witness["size"] == "1"
        else f"{_number(witness['size'])} voters approve"
    )
    yield f"{lead}: {size} {witness['candidate']}{name}, who was not elected."
    owed = "At that quota they would be owed" if result["satisfied"] else "They are owed"
    have = "none of them approves more than" if axiom == "ejr+" else "together they approve"
    seats = f"{witness['level']} seat{'s' * (witness['level'] != 1)}"
    yield f"{owed} {seats}, and {have} {witness['seats']} of the winners."
    rows = witness["voters"]
    more = f" and {len(rows) - SHOWN_ROWS} more" if rows[SHOWN_ROWS:] else ""
    yield f"Their ballots, counted from 0: {', '.join(map(str, rows[:SHOWN_ROWS]))}{more}."


def _number(exact: str) -> str:
    top, _, bottom = exact.partition("/")
    return f"{exact} (about {Decimal(top) / Decimal(bottom):.6g})" if bottom else exact
