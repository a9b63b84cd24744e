"""The stage that computes the exact thresholds of an election's committees, and checks each."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from pjrplus.axioms import Proposal, Threshold, threshold_of
from pjrplus.axioms.instance import Instance
from pjrplus.errors import TimeLimitError
from pjrplus.exact import fraction_text
from pjrplus.study.stages.checks import check_guarantee, check_thresholds
from pjrplus.study.stages.stage import Once, Subject, score_each
from pjrplus.study.storage import columns
from pjrplus.study.storage.parquet import Row


def threshold_rows(
    subject: Subject,
    committees: Iterable[Row],
    once: Once,
    axioms: Sequence[str],
    limit: float | None = None,
) -> Iterator[Row]:
    """An axiom that has a time limit must come alone."""
    score = partial(_score, axioms=axioms, limit=limit)
    for row in score_each(subject, committees, once, score, [{"axiom": name} for name in axioms]):
        if "satisfied" in row:
            check_guarantee(row, bool(subject.election.money))
        yield row


def _score(instance: Instance, row: Row, axioms: Sequence[str], limit: float | None) -> list[Row]:
    try:
        found = {axiom: threshold_of(instance, axiom, "mincut", "hare", limit) for axiom in axioms}
    except TimeLimitError as late:
        bounds = columns.float_and_exact("tau_lower", late.lower)
        bounds |= columns.float_and_exact("tau_upper", late.upper)
        verdict = late.upper < 1 if (late.lower < 1) == (late.upper < 1) else None
        return [bounds | {"axiom": axioms[0], "status": "timeout", "satisfied": verdict}]
    check_thresholds(instance, row, found)
    money = instance.election.money
    spent = columns.float_and_exact("spent", money.in_currency(instance.spent)) if money else {}
    return [{"axiom": axiom} | spent | _fields(found[axiom]) for axiom in axioms]


def _fields(found: Threshold) -> Row:
    tau, witness = found.value, found.witness
    fields: Row = columns.float_and_exact("tau", tau) | {"satisfied": tau < 1}
    if witness:
        fields["witness_candidate"] = witness.candidate
        for name, value in (("witness_level", witness.level), ("witness_size", witness.size)):
            fields[name], fields[f"{name}_exact"] = columns.if_fits(value), fraction_text(value)
    if isinstance(witness, Proposal):
        fields["witness_candidates"] = witness.candidates
    return fields
