"""What a check has found, and the same as one JSON-ready object."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from pjrplus.axioms import AXIOMS, Proposal, Threshold, Violation, voters_per_level
from pjrplus.axioms.by_loser import claims_above
from pjrplus.axioms.definitions import Group
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.breakpoints import round_down
from pjrplus.election import Label
from pjrplus.errors import TimeLimitError
from pjrplus.exact import Number, fraction_text
from pjrplus.report.comparison import Rival, compared
from pjrplus.rules.search.lowest import Optimum

Facts = dict[str, Any]
Result = Threshold | TimeLimitError


@dataclass(frozen=True)
class Findings:
    instance: Instance
    chosen_by: str
    results: dict[str, Result]
    alpha: Fraction
    quota: str
    method: str
    notes: list[str]
    optima: dict[str, Optimum]
    rivals: list[Rival]

    def bounds(self, axiom: str) -> tuple[Fraction, Fraction]:
        found = self.results[axiom]
        return (found.value,) * 2 if isinstance(found, Threshold) else (found.lower, found.upper)

    def allows(self, tau: Fraction) -> bool:
        return tau <= self.alpha if self.quota == "droop" else tau < self.alpha

    def verdict(self, axiom: str) -> bool | None:
        """None where the bounds lie on both sides of alpha."""
        one, other = map(self.allows, self.bounds(axiom))
        return one if one == other else None

    @cached_property
    def failing(self) -> dict[str, list[tuple[Label, Fraction]]]:
        """For each basic axiom, the losers whose claims fail it, the strongest first."""
        return {
            axiom: self._failing(axiom) if self.verdict(axiom) is False else []
            for axiom in self.results
            if AXIOMS[axiom].basic
        }

    def _failing(self, axiom: str) -> list[tuple[Label, Fraction]]:
        instance, per_level = self.instance, voters_per_level(self.instance, self.quota)
        bar = round_down(
            self.alpha * per_level, instance.n, instance.top_level, self.quota == "hare"
        )
        found = sorted(claims_above(instance, axiom, bar), key=lambda claim: claim.candidate)
        labels = instance.election.candidates
        claims = [(labels[own.candidate], Fraction(*own.ratio) / per_level) for own in found]
        return sorted(claims, key=lambda claim: claim[1], reverse=True)

    def facts(self) -> Facts:
        """Numbers of voters and sums of money are exact fractions as text, in the file's units."""
        instance, election = self.instance, self.instance.election
        money = election.money
        subunits = money.subunits if money else 1
        seat = voters_per_level(instance, self.quota) * subunits / election.scale
        facts: Facts = {
            "committee_from": self.chosen_by,
            "n": fraction_text(Fraction(election.n, election.scale)),
            "m": election.m,
            "k": instance.k,
            "committee": [election.candidates[column] for column in instance.winners],
            "alpha": fraction_text(self.alpha),
            "quota": self.quota,
            "voters_per_seat": fraction_text(self.alpha * seat),
            "method": self.method,
            "axioms": {axiom: self._of_axiom(axiom, seat) for axiom in self.results},
        }
        facts["failing"] = {
            axiom: [{"candidate": label, "threshold": fraction_text(tau)} for label, tau in claims]
            for axiom, claims in self.failing.items()
        }
        if ids := election.origin.voters:
            groups = {axiom: own["witness"] for axiom, own in facts["axioms"].items()}
            facts["voter_ids"] = {
                axiom: [str(ids[row]) for row in group["voters"]]
                for axiom, group in groups.items()
                if group
            }
        if self.rivals:
            taus = {axiom: own["threshold"] for axiom, own in facts["axioms"].items()}
            facts["compared"] = compared(Rival(self.chosen_by, instance, None, taus), self.rivals)
        in_quotas = Fraction(instance.budget + (self.quota == "droop"), instance.budget)
        for axiom, best in self.optima.items():
            facts["axioms"][axiom]["optimum"] = {
                "committee": list(best.committee),
                "threshold": fraction_text(best.value * in_quotas),
                "lower": fraction_text(best.lower * in_quotas),
                "proved": best.proved,
            }
        if money:
            facts["budget"] = fraction_text(money.in_currency(money.budget))
            facts["spent"] = fraction_text(money.in_currency(instance.spent))
        return facts | {"notes": list(self.notes)}

    def _of_axiom(self, axiom: str, seat: Fraction) -> Facts:
        found, verdict = self.results[axiom], {"satisfied": self.verdict(axiom)}
        if isinstance(found, TimeLimitError):
            bounds = {"lower": fraction_text(found.lower), "upper": fraction_text(found.upper)}
            return verdict | dict.fromkeys(["threshold", "boundary_quota", "witness"]) | bounds
        return verdict | {
            "threshold": fraction_text(found.value),
            "boundary_quota": fraction_text(found.value * seat),
            "witness": found.witness and _witness(self.instance, axiom, found.witness),
        }


def _witness(instance: Instance, axiom: str, claim: Violation) -> Facts:
    election, group, together = instance.election, Group(instance, claim), AXIOMS[axiom].together
    witness = {
        "candidate": claim.candidate,
        "candidate_name": election.names.get(claim.candidate),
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
