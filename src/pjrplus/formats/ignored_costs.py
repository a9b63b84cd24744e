"""The note on a budgeting file that is read without its costs."""

from collections.abc import Collection
from dataclasses import replace

from pjrplus.axioms import threshold
from pjrplus.election import Election, Label
from pjrplus.exact import rounded
from pjrplus.formats.advice import option

IGNORED = "costs are ignored: each project takes one seat"


def all_notes(election: Election, committee: Collection[Label], besides: str = "") -> list[str]:
    """The verdict in seats is often not the one in money, so the note gives that too.

    `besides` says what else must change for the check in money.
    """
    notes, money, flag = election.origin.notes, election.origin.ignored_costs, option("costs")
    if money is None or election.money:
        return list(notes)
    if isinstance(money, str):
        return [*notes, f"{IGNORED}. {flag} would stop at {money}"]
    if not committee:
        return [*notes, f"{IGNORED}. To judge in money, give {flag}"]
    tau = threshold(replace(election, money=money), committee).value
    verdict = f"PJR+ is {'satisfied' if tau < 1 else 'violated'}, with tau {rounded(tau, 3, 1)}"
    return [*notes, f"{IGNORED}. In money {verdict}; for that check, give {flag}{besides}"]
