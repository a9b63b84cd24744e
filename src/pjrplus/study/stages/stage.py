"""What the stages share. Each is a function from an election and its tasks to rows.

A job wraps a stage in storage and a journal, and `run_study` calls it in a loop.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from pjrplus.axioms.instance import Instance
from pjrplus.election import Election
from pjrplus.study.storage.parquet import Row

# A stage makes each costly call through this: with a key, a function and its arguments. It gives
# the function's result, or the one that a journal has under that key. Both must fit JSON.
Once = Callable[..., Any]


class Subject(NamedTuple):
    id: str
    election: Election
    seed: int


def directly(_key: Any, function: Callable[..., Any], *arguments: Any) -> Any:
    """The `Once` that keeps no journal."""
    return function(*arguments)


def where(row: Row) -> str:
    size = "" if row["k"] is None else f", k = {row['k']}"
    return f"{row['election_id']}{size}, {row['rule']}"


def score_each(
    subject: Subject,
    committees: Iterable[Row],
    once: Once,
    score: Callable[[Instance, Row], list[Row]],
    unscored: list[Row],
) -> Iterator[Row]:
    """Each committee's row, joined to each of its scores, or to `unscored` after a timeout."""

    def new_scores(row: Row) -> list[Row]:
        return score(Instance(subject.election, row["committee"]), row)

    # Rules often agree, so each committee is scored once.
    known: dict[tuple, list[Row]] = {}
    for row in committees:
        if row["status"] != "ok":
            yield from (row | fields for fields in unscored)
            continue
        if (members := tuple(row["committee"])) not in known:
            known[members] = once([subject.id, members], new_scores, row)
        yield from (row | fields for fields in known[members])
