"""The facts of a check, in words."""

from collections.abc import Iterator
from decimal import Decimal

from pjrplus.axioms import AXIOMS
from pjrplus.election import Election, Label
from pjrplus.exact import about, decimal_text, from_text
from pjrplus.report.facts import Facts
from pjrplus.text import listed

Line = tuple[str, str]  # the text, and its Rich style

VERDICTS = {True: ("satisfied", "green"), False: ("violated", "red"), None: ("undecided", "yellow")}
# A longer fraction is given as a decimal, unless it is a threshold.
LONGEST_FRACTION = 9


class Wording:
    def __init__(self, election: Election, report: Facts) -> None:
        self.election, self.report, self.in_money = election, report, "budget" in report

    def lines(self) -> Iterator[Line]:
        yield from self.heading()
        if layout := (election := self.election).origin.layout:
            names = listed(election.candidates, 5, election.names.__getitem__)
            ballots = f"{election.num_ballots} ballot{'s' * (election.num_ballots != 1)}"
            yield f"Read as {layout}: {ballots} on {names}.", "dim"
        told: dict[tuple, str] = {}
        for axiom, result in self.report["axioms"].items():
            title, witness = AXIOMS[axiom].title, result["witness"]
            verdict, style = VERDICTS[result["satisfied"]]
            yield "", ""
            yield f"{title}: {verdict}, tau {tau_text(result)}", f"bold {style}"
            if result["threshold"] is None:
                yield "  The time limit ended the search, so only these bounds are proved.", ""
            elif witness is None:
                yield "  It holds at every quota: no group that backs a loser is short-changed.", ""
            else:
                facts = self._claim(axiom, witness), result["threshold"], *witness["voters"]
                if (first := told.setdefault(facts, title)) != title:
                    yield f"  The group is the same as for {first}.", ""
                else:
                    yield from ((f"  {line}", "") for line in self._explain(axiom, result))
            if "optimum" in result:
                yield f"  {self.optimum(result['optimum'])}", ""

    def heading(self) -> Iterator[Line]:
        report = self.report
        yield from ((f"Note: {note}.", "yellow") for note in report["notes"])
        sizes = f"n = {decimal_text(from_text(report['n']))}, m = {report['m']}"
        members = ", ".join(map(self._named, report["committee"]))
        if self.in_money:
            yield f"{sizes}, budget = {self._money(report['budget'])}", "bold"
            yield f"Funded, for {self._money(report['spent'])}: {members or 'nothing'}", ""
            yield f"A group is owed its share of the budget (alpha = {report['alpha']}).", ""
            return
        yield f"{sizes}, k = {report['k']}", "bold"
        yield f"Committee: {members}", ""
        bound = "more than" if report["quota"] == "droop" else "at least"
        quota = f"{report['quota'].title()} quota, alpha = {report['alpha']}"
        voters = _counted(report["voters_per_seat"], "voter")
        yield f"A group is owed a seat for {bound} {voters} ({quota}).", ""

    def _explain(self, axiom: str, result: Facts) -> Iterator[str]:
        witness, together = result["witness"], AXIOMS[axiom].together
        lead = "Closest group" if result["satisfied"] else "Short-changed"
        group, claim = f"{lead}: {_voters(witness)}", self._claim(axiom, witness)
        if self.in_money:
            yield f"{group}, whose share of the budget is {self._money(witness['share'])}."
            got = "Together they got" if together else "None of them got more than"
            has = f"{got} {self._money(witness['has'])}" if witness["seats"] else "They got nothing"
            yield f"{has}, and {claim}."
        else:
            boundary = _counted(result["boundary_quota"], "voter")
            yield f"It holds at every quota above {boundary} a seat."
            yield f"{group} {claim}."
            owed = "At that quota they would be owed" if result["satisfied"] else "They are owed"
            pooled = together or not witness["seats"]
            have = "together they approve" if pooled else "none of them approves more than"
            seats = _counted(str(witness["level"]), "seat")
            yield f"{owed} {seats}, and {have} {witness['seats']} of the winners."
        yield f"Their ballots, counted from 0: {listed(witness['voters'], 10, str)}."

    def optimum(self, best: Facts) -> str:
        tau = _number(best["threshold"], shorten=False)
        members = ", ".join(map(self._named, best["committee"]))
        if best["proved"]:
            return f"The lowest possible tau is {tau}, for example by {members}."
        lower = _number(best["lower"])
        return f"The lowest tau found in time is {tau}, by {members}. None is below {lower}."

    def group(self, axiom: str, witness: Facts) -> str:
        return f"{_voters(witness)} {self._claim(axiom, witness)}"

    def _claim(self, axiom: str, witness: Facts) -> str:
        name, proposed = self._named(witness["candidate"]), witness.get("candidates", [])
        if fractions := witness.get("candidate_fractions"):
            shares = (about(from_text(fraction), 3) for fraction in fractions)
            parts = [f"{s} of {self._named(c)}" for s, c in zip(shares, proposed, strict=True)]
            return f"(counted by how far each joins) {AXIOMS[axiom].claim.format(', '.join(parts))}"
        if proposed[1:]:
            return AXIOMS[axiom].claim.format(", ".join(map(self._named, proposed)))
        if self.in_money:
            return f"all back {name}, which costs {self._money(witness['cost'])}"
        return f"approve{'s' * (witness['size'] == '1')} {name}, who was not elected"

    def _named(self, label: Label) -> str:
        name = self.election.names[label]
        return name if name == str(label) else f"{label} ({name})"

    def _money(self, exact: str) -> str:
        value = from_text(exact)
        cents = round(value * 100)
        amount = f"{Decimal(cents // 100):,}" + f".{cents % 100:02}" * (value.denominator != 1)
        rounded = "about " * (cents != value * 100)
        return f"{rounded}{amount} {self.election.origin.currency}".strip()


def _voters(witness: Facts) -> str:
    return f"{decimal_text(from_text(witness['size']))} voter{'s' * (witness['size'] != '1')}"


def _counted(exact: str, noun: str) -> str:
    return f"{_number(exact)} {noun}{'s' * (exact != '1')}"


def tau_text(result: Facts) -> str:
    if result["threshold"] is None:
        return f"from {_number(result['lower'])} to {_number(result['upper'])}"
    return f"= {_number(result['threshold'], shorten=False)}"


def _number(exact: str, shorten: bool = True) -> str:
    if "/" not in exact or (shorten and len(exact) > LONGEST_FRACTION):
        return decimal_text(from_text(exact))
    return f"{exact} (about {about(from_text(exact))})"
