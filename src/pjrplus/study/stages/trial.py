"""Try each of the user's own functions on one election, so that a fault shows before long work."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from pjrplus.errors import InputError, located
from pjrplus.rules import elect
from pjrplus.study.design.grid import Work, ks_for
from pjrplus.study.design.loading import load
from pjrplus.study.design.settings import RuleCall
from pjrplus.study.stages.elect import Elector, committee_rows
from pjrplus.study.stages.measure import measure_rows
from pjrplus.study.stages.stage import Subject, directly
from pjrplus.study.stages.worker import Worker

# A function that takes longer has not failed early, and the study goes on.
TRIAL_SECONDS = 2


def try_own_code(
    work: list[Work], sources: list[str], calls: list[RuleCall], measures: list[str]
) -> None:
    """A source is a model with its parameters."""
    by_size = sorted(work, key=lambda item: item.cell.area)
    smallest = {item.cell.source: item for item in reversed(by_size)}
    with Worker() as worker:

        def attempt(function: Callable[..., None], *arguments: Any) -> None:
            with suppress(TimeoutError):
                worker.call(TRIAL_SECONDS, function, *arguments)

        for source in sources:
            attempt(_try_model, smallest[source])
        # Under costs a rule gets no k, which is the usual way for it to fail.
        for costs in (False, True) if calls or measures else ():
            if found := _first_contest(item for item in by_size if item.has_costs == costs):
                for call in calls:
                    attempt(_try_rule, *found, call)
                for name in measures:
                    attempt(_try_measure, *found, name)


def _try_model(item: Work) -> None:
    with located(item.election_ids[0]):
        load(item.cell, 0)


def _first_contest(work: Iterable[Work]) -> tuple[Subject, int | None] | None:
    for item in work:
        # The stage that samples reports it, or skips it.
        with suppress(InputError):
            election = load(item.cell, 0)
            if ks := ks_for(item.seats, election.m):
                return Subject(item.election_ids[0], election, item.cell.seed(0)), ks[0]
    return None


def _try_rule(subject: Subject, k: int | None, call: RuleCall) -> None:
    elector = Elector({call.label: call}, "fast", TRIAL_SECONDS, worker=None)
    list(committee_rows(subject, [(k, call.label)], directly, elector))


def _try_measure(subject: Subject, k: int | None, name: str) -> None:
    committee = elect(subject.election, k, "av")
    row = {"election_id": subject.id, "k": k, "rule": "av", "status": "ok", "committee": committee}
    list(measure_rows(subject, [row], directly, [name]))
