"""The stage that computes the measures of an election's committees."""

from collections.abc import Iterable, Iterator

from pjrplus.axioms.instance import Instance
from pjrplus.errors import located
from pjrplus.measures import measure_of
from pjrplus.study.stages.stage import Once, Subject, score_each, where
from pjrplus.study.storage.columns import float_and_exact
from pjrplus.study.storage.parquet import Row


def measure_rows(
    subject: Subject, committees: Iterable[Row], once: Once, names: list[str]
) -> Iterator[Row]:
    def values(instance: Instance, row: Row) -> list[Row]:
        with located(where(row)):
            return [_value(instance, name) for name in names]

    return score_each(subject, committees, once, values, [{"measure": name} for name in names])


def _value(instance: Instance, name: str) -> Row:
    if (value := measure_of(instance, name)) is None:
        return {"measure": name}
    return {"measure": name} | float_and_exact("value", value)
