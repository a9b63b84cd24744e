"""The note on a budgeting file that is read without its costs."""

from collections.abc import Collection

from pjrplus.axioms import threshold
from pjrplus.election import Election, Label
from pjrplus.exact import about
from pjrplus.formats.source import ElectionFile, option

IGNORED = "costs are ignored: each project takes one seat"


def all_notes(file: ElectionFile, committee: Collection[Label]) -> list[str]:
    """The verdict in seats is often not the one in money, so the note gives that too."""
    priced, flag = file.ignored_costs, option("costs")
    if priced is None:
        return file.notes
    if not isinstance(priced, Election):
        return [*file.notes, f"{IGNORED}. {flag} would stop at {priced}"]
    if not committee:
        return [*file.notes, f"{IGNORED}. To judge in money, give {flag}"]
    tau = threshold(priced, committee).value
    verdict = f"PJR+ is {'satisfied' if tau < 1 else 'violated'}, with tau about {about(tau, 3)}"
    return [*file.notes, f"{IGNORED}. In money {verdict}; for that check, give {flag}"]
