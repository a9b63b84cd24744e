"""An outcome beside those of other rules."""

from typing import NamedTuple

from pjrplus.axioms import threshold_of
from pjrplus.axioms.instance import Instance
from pjrplus.errors import TimeLimitError
from pjrplus.exact import fraction_text
from pjrplus.measures import measure_of


class Rival(NamedTuple):
    rule: str
    instance: Instance
    proved: bool | None
    thresholds: dict[str, str | None]  # as exact text, or None after a timeout


def thresholds_of(
    instance: Instance, axioms: list[str], quota: str, time_limit: float | None
) -> dict[str, str | None]:
    def exact(axiom: str) -> str | None:
        try:
            return fraction_text(threshold_of(instance, axiom, "mincut", quota, time_limit).value)
        except TimeLimitError:
            return None

    return {axiom: exact(axiom) for axiom in axioms}


def compared(judged: Rival, others: list[Rival]) -> list[dict]:
    """The judged outcome comes first."""
    election = judged.instance.election
    labels, before = election.candidates, set(judged.instance.winners.tolist())
    rows = []
    for rule, instance, proved, thresholds in (judged, *others):
        now = set(instance.winners.tolist())
        row = {"committee_from": rule, "committee": [labels[at] for at in sorted(now)]}
        if election.money:
            row["spent"] = fraction_text(election.money.in_currency(instance.spent))
        measures = {name: measure_of(instance, name) or 0 for name in ("welfare", "coverage")}
        rows.append(
            row
            | {name: fraction_text(value) for name, value in measures.items()}
            | {"thresholds": thresholds, "proved": proved}
            | {"dropped": [labels[at] for at in sorted(before - now)]}
            | {"added": [labels[at] for at in sorted(now - before)]}
        )
    return rows
