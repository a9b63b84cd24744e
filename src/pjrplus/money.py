"""Costs and a budget, held as integers."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from pjrplus.errors import InputError
from pjrplus.exact import INT64_SAFE, Array, Number, one_each, simplest, to_weight


@dataclass(frozen=True)
class Money:
    """All is counted in 1/`subunits` of a unit of the user's currency."""

    units: tuple[int, ...]  # each candidate's cost
    budget: int
    subunits: int

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of release 0.2 call the last field `scale`.
        vars(self).update({"subunits" if key == "scale" else key: state[key] for key in state})

    @cached_property
    def prices(self) -> Array:
        return np.array(self.units, np.int64 if sum(self.units) < INT64_SAFE else object)

    def in_currency(self, units: Number) -> Number:
        return simplest(Fraction(units, self.subunits))


def read_money(costs: Any, budget: Any, labels: tuple[Hashable, ...]) -> Money:
    # A pandas Series is matched by its index, like a mapping.
    if isinstance(costs, Mapping) or hasattr(costs, "reindex"):
        by_label = dict(costs.items())
        if lacking := [label for label in labels if label not in by_label]:
            raise InputError(f"candidate {lacking[0]!r} has no cost")
        if extra := by_label.keys() - set(labels):
            raise InputError(f"there is a cost for {extra.pop()!r}, which is not a candidate")
        costs = [by_label[label] for label in labels]
    if isinstance(costs, str | bytes | set | frozenset) or not isinstance(costs, Iterable):
        raise InputError("costs must be a mapping, or a sequence in the order of the candidates")
    costs = one_each(costs, "costs", len(labels), "candidates")
    exact = [to_weight(c, f"the cost of {x!r}") for x, c in zip(labels, costs, strict=True)]
    total = to_budget(budget)
    subunits = math.lcm(total.denominator, *{cost.denominator for cost in exact})
    return Money(tuple(int(cost * subunits) for cost in exact), int(total * subunits), subunits)


def to_budget(value: object) -> Number:
    if (budget := to_weight(value, "the budget")) == 0:
        raise InputError("the budget must be above 0")
    return budget


def no_meaning_under_costs(what: str, name: object, allowed: Iterable[str]) -> InputError:
    return InputError(f"the {what} {name!r} does not take costs; allowed: {', '.join(allowed)}")
