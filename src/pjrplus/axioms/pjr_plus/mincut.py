"""The `mincut` method: drives the tuned engine of `pjrplus.solvers.engine`."""

from fractions import Fraction
from time import perf_counter
from typing import NamedTuple

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.breakpoints import just_below
from pjrplus.axioms.results import Violation
from pjrplus.exact import INT64_SAFE, Array
from pjrplus.solvers.engine.passes import Bounds, Kinds, bound_candidates, list_supporters
from pjrplus.solvers.engine.search import search
from pjrplus.solvers.jit import for_dtype
from pjrplus.solvers.sparse import rows_with_only


class Record(NamedTuple):
    """The ratio j/h to beat, and the candidate and seats that set it, if any did."""

    j: int
    h: int
    candidate: int = -1
    seats: Array | None = None


def reaching(instance: Instance, ratio: Fraction) -> Violation | None:
    bar = Record(*just_below(ratio, instance.k))
    return _group(instance, _beat(instance, bar, stop_at_first=True))


def strongest(instance: Instance) -> Violation | None:
    return _group(instance, best_record(instance))


def best_record(instance: Instance) -> Record:
    return _beat(instance, Record(0, 1), stop_at_first=False)


def _beat(instance: Instance, record: Record, stop_at_first: bool) -> Record:
    began = perf_counter()
    narrow = instance.n < _weight_limit(instance.k)
    if narrow:
        record = _run_narrow(instance, instance.election.weights, record, stop_at_first)
    else:
        record = _run_wide(instance, record, stop_at_first)
    instance.effort.build_seconds = perf_counter() - began - instance.effort.solve_seconds
    return record


def _weight_limit(k: int) -> int:
    """Below this total weight, none of the engine's numbers overflows int64."""
    return INT64_SAFE // (2 * (k + 1))


def _run_narrow(instance: Instance, weights: Array, record: Record, stop_at_first: bool) -> Record:
    bounds = _bounds(instance, weights)
    loudest = int(bounds.unrepresented.argmax())
    weight = int(bounds.unrepresented[loudest])
    if weight * record.h > record.j:
        record = Record(weight, 1, loudest, np.zeros(instance.k, bool))
        if stop_at_first:
            return record
    order = _contenders(bounds, record)
    if len(order) == 0:
        return record
    kinds = _kinds(instance, weights, bounds, order)
    upper = bounds.upper_weight, bounds.upper_level
    return _search(instance, kinds, order, upper, record, stop_at_first)


def _run_wide(instance: Instance, record: Record, stop_at_first: bool) -> Record:
    """Shortlist in int64 on weights rounded up, then search the shortlist in Python integers.

    Rounding weights up and the record down can only keep a candidate, never lose one.
    """
    exact = instance.election.weights.astype(object)
    shift = instance.n.bit_length() - _weight_limit(instance.k).bit_length() + 2
    coarse = _frozen(-(-exact >> shift))
    if not stop_at_first:
        record = _run_narrow(instance, coarse, record, stop_at_first)
        if (group := _group(instance, record)) is None:
            return record
        record = record._replace(j=group.size, h=group.level)
    bar = Record(record.j >> shift, record.h)
    bounds = _bounds(instance, coarse)
    order = _contenders(bounds, bar)
    kinds = _kinds(instance, coarse, bounds, order)
    upper = bounds.upper_weight, bounds.upper_level
    alone = order.reshape(-1, 1)
    order = order[[_search(instance, kinds, one, upper, bar, True).candidate >= 0 for one in alone]]
    # Kinds need only to tell weights apart, so ranks stand in for them. Rank 0 is weight 0.
    distinct, ranks = np.unique(np.append(exact, 0), return_inverse=True)
    kinds = _kinds(instance, _frozen(ranks[:-1]), bounds, order)
    kinds = kinds._replace(weight=distinct[kinds.weight])
    upper = bounds.upper_weight.astype(object) << shift, bounds.upper_level
    return _search(instance, kinds, order, upper, record, stop_at_first)


def _frozen(values: Array) -> Array:
    """Read-only int64 like an election's weights, so that no kernel is compiled a second time."""
    values = values.astype(np.int64)
    values.flags.writeable = False
    return values


def _bounds(instance: Instance, weights: Array) -> Bounds:
    ballots = instance.election.indptr, instance.election.indices, weights
    return Bounds(*bound_candidates(*ballots, instance.seat_of, instance.k))


def _contenders(bounds: Bounds, record: Record) -> Array:
    """The candidates whose upper bound beats the record. Floats order them, and drop none."""
    (alive,) = (bounds.upper_weight * record.h > bounds.upper_level * record.j).nonzero()
    return alive[(bounds.upper_weight[alive] / -bounds.upper_level[alive]).argsort(kind="stable")]


def _kinds(instance: Instance, weights: Array, bounds: Bounds, order: Array) -> Kinds:
    ballots = instance.election.indptr, instance.election.indices, weights
    return list_supporters(ballots, instance.seat_of, instance.k, bounds.entries, order)


def _search(
    instance: Instance,
    kinds: Kinds,
    order: Array,
    upper: tuple[Array, Array],
    record: Record,
    stop_at_first: bool,
) -> Record:
    began = perf_counter()
    ratio, seats = np.array(record[:2], kinds.weight.dtype), np.zeros(instance.k, bool)
    holder, cuts = for_dtype(search, ratio)(
        tuple(kinds), order, *upper, ratio, seats, stop_at_first
    )
    instance.effort.solves += cuts
    instance.effort.solve_seconds += perf_counter() - began
    return record if holder < 0 else Record(int(ratio[0]), int(ratio[1]), int(holder), seats)


def _group(instance: Instance, record: Record) -> Violation | None:
    """Every supporter of the record's candidate whose winners all lie in its seats."""
    if record.seats is None:
        return None
    election = instance.election
    barred = np.zeros(election.m, bool)
    barred[instance.winners] = ~record.seats
    rows = rows_with_only(election.indptr, election.indices, record.candidate, barred)
    return instance.violation(record.candidate, rows, record.h)
