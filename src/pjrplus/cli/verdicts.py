"""The result of `pjrplus check`, as one JSON-ready object."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from pjrplus.axioms import AXIOMS, Proposal, Violation, threshold_of, voters_per_level
from pjrplus.axioms.definitions import Group
from pjrplus.axioms.instance import Instance
from pjrplus.exact import Number, fraction_text
from pjrplus.formats import ElectionFile

Report = dict[str, Any]


def check_committee(
    file: ElectionFile,
    committee: Iterable[Any],
    wanted: list[str],
    alpha: Fraction,
    method: str,
    quota: str,
    time_limit: float | None,
) -> Report:
    """Numbers of voters and sums of money are exact fractions as text, in the file's units."""
    election, instance = file.election, Instance(file.election, committee)
    members, money = [election.candidates[column] for column in instance.winners], election.money
    seat = voters_per_level(instance, quota) * (money.subunits if money else 1) / election.scale
    axioms = {}
    for axiom in wanted:
        found = threshold_of(instance, axiom, method, quota, time_limit)
        axioms[axiom] = {
            "satisfied": alpha >= found.value if quota == "droop" else alpha > found.value,
            "threshold": fraction_text(found.value),
            "boundary_quota": fraction_text(found.value * seat),
            "witness": found.witness and _witness(file, instance, axiom, found.witness),
        }
    report = {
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
    if money:
        report["budget"] = fraction_text(money.in_currency(money.budget))
        report["spent"] = fraction_text(money.in_currency(instance.spent))
    return report


def _witness(file: ElectionFile, instance: Instance, axiom: str, claim: Violation) -> Report:
    election, group, together = file.election, Group(instance, claim), AXIOMS[axiom].together
    witness = {
        "candidate": claim.candidate,
        "candidate_name": file.names.get(str(claim.candidate)),
        "level": claim.level if isinstance(claim.level, int) else fraction_text(claim.level),
        "seats": group.seats(together),
        "size": fraction_text(Fraction(claim.size, election.scale)),
        "voters": list(claim.voters),
    }
    if isinstance(claim, Proposal):
        witness["candidates"] = list(claim.candidates)
        if AXIOMS[axiom].fractional:
            witness["candidate_fractions"] = list(map(fraction_text, claim.candidate_fractions))
            witness["voter_fractions"] = list(map(fraction_text, claim.voter_fractions))
    if money := election.money:
        amounts: dict[str, Number] = {
            "share": Fraction(claim.size * money.budget, election.n),
            "has": group.has(instance.prices, together),
            "cost": money.units[election.candidates.index(claim.candidate)],
        }
        witness |= {key: fraction_text(money.in_currency(amounts[key])) for key in amounts}
    return witness
