"""The `mincut` method: drives the tuned engine of `pjrplus.solvers.engine`."""

from fractions import Fraction
from time import perf_counter
from typing import NamedTuple

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.breakpoints import round_down
from pjrplus.axioms.results import Violation
from pjrplus.exact import INT64_SAFE, Array
from pjrplus.solvers.engine.passes import Bounds, Kinds, bound_candidates, list_supporters
from pjrplus.solvers.engine.search import contenders, search, start_record
from pjrplus.solvers.jit import for_dtype
from pjrplus.solvers.levels import PRICE_LIMIT
from pjrplus.solvers.sparse import rows_with_only

Ratio = tuple[int, int]  # a weight and a level

ZERO, NO_CEILING = (0, 1), (1, 0)
# Rounded weights and prices share this many bits, and prices keep at least half of them.
COARSE_BITS = 58


class Record(NamedTuple):
    """The ratio to beat, and the candidate and seats that set it, if any did."""

    ratio: Ratio
    candidate: int = -1
    seats: Array | None = None


def reaching(instance: Instance, ratio: Fraction) -> Violation | None:
    bar = round_down(ratio, instance.n, instance.top_level, strictly=True)
    return _group(instance, best_record(instance, bar, ceiling=bar))


def strongest(instance: Instance) -> Violation | None:
    return _group(instance, best_record(instance))


def best_record(instance: Instance, bar: Ratio = ZERO, ceiling: Ratio = NO_CEILING) -> Record:
    """The best group that beats `bar`, or else the first one found that beats `ceiling` too."""
    began, top, prices = perf_counter(), instance.top_level, instance.prices
    if 2 * (top + 1) * instance.n < INT64_SAFE and top < PRICE_LIMIT:
        numbers = instance.election.weights, prices.astype(np.int64, copy=False)
        record = _Engine(instance, *numbers).run(bar, ceiling)
    else:
        record = _run_wide(instance, prices.astype(object), bar, ceiling)
    instance.effort.build_seconds = perf_counter() - began - instance.effort.solve_seconds
    return record


class _Engine:
    """The kernels, on weights and prices that fit int64."""

    def __init__(self, instance: Instance, weights: Array, prices: Array) -> None:
        self.instance, self.weights, self.prices = instance, weights, prices
        self.rows = instance.election.indptr, instance.election.indices
        status = instance.claimable, instance.fits
        self.bounds = Bounds(
            *bound_candidates((*self.rows, weights), instance.seat_of, prices, *status)
        )
        self.upper, self.floors = self.bounds[1:3], self.bounds.floors

    def run(self, bar: Ratio, ceiling: Ratio) -> Record:
        state, record = np.array([*bar, *ceiling]), Record(bar)
        if (holder := start_record(self.bounds.unrepresented, self.prices, state)) >= 0:
            record = Record(tuple(state[:2].tolist()), holder, np.zeros(self.instance.k, bool))
        if len(order := contenders(*self.upper, state)) == 0:
            return record
        return self.search(self.kinds(self.weights, order), order, record, ceiling)

    def kinds(self, weights: Array, order: Array) -> Kinds:
        seat_of, k = self.instance.seat_of, self.instance.k
        return list_supporters((*self.rows, weights), seat_of, k, self.bounds, order)

    def search(self, kinds: Kinds, order: Array, record: Record, ceiling: Ratio) -> Record:
        began, instance = perf_counter(), self.instance
        state = np.array([*record.ratio, *ceiling], self.prices.dtype)
        outcome = self.prices[instance.winners], self.prices, instance.fits, self.floors
        seats = np.zeros(instance.k, bool)
        holder, cuts = for_dtype(search, state)(
            tuple(kinds), outcome, self.upper, order, state, seats
        )
        instance.effort.solves += cuts
        instance.effort.solve_seconds += perf_counter() - began
        return record if holder < 0 else Record(tuple(state[:2].tolist()), int(holder), seats)


def _run_wide(instance: Instance, prices: Array, bar: Ratio, ceiling: Ratio) -> Record:
    """Shortlist in int64 on rounded numbers, then search the shortlist in Python integers.

    Rounding weights up, and prices and the record down, can keep a candidate but never lose one.
    """
    weights, price_bits = instance.election.weights.astype(object), instance.top_level.bit_length()
    price_shift = max(0, price_bits - COARSE_BITS // 2)
    shift = max(0, instance.n.bit_length() + price_bits - price_shift - COARSE_BITS)
    coarse = _frozen(-(-weights >> shift)), (prices >> price_shift).astype(np.int64)
    engine, record = _Engine(instance, *coarse), Record(bar)
    if bar == ZERO and (guess := engine.run(ZERO, NO_CEILING)).seats is not None:
        weight = int(weights[_rows(instance, guess)].sum())
        level = prices[guess.candidate] + prices[instance.winners[guess.seats]].sum()
        record = guess._replace(ratio=(weight, level))
    low = record.ratio[0] >> shift, -(-record.ratio[1] >> price_shift)
    order = contenders(*engine.upper, np.array([*low, *NO_CEILING]))
    kinds, alone = engine.kinds(engine.weights, order), order.reshape(-1, 1)
    order = order[[engine.search(kinds, one, Record(low), low).candidate >= 0 for one in alone]]
    # Kinds need only to tell weights apart, so ranks stand in for them.
    distinct, ranks = np.unique(weights, return_inverse=True)
    kinds = engine.kinds(_frozen(ranks), order)
    engine.prices, engine.floors = prices, engine.floors.astype(object) << price_shift
    engine.floors[-1] = instance.spent
    upper_weight, upper_level = (part.astype(object) for part in engine.upper)
    engine.upper = upper_weight << shift, upper_level << price_shift
    return engine.search(kinds._replace(weight=distinct[kinds.weight]), order, record, ceiling)


def _frozen(values: Array) -> Array:
    """Read-only int64 like an election's weights, so that no kernel is compiled a second time."""
    values = values.astype(np.int64)
    values.flags.writeable = False
    return values


def _rows(instance: Instance, record: Record) -> Array:
    """Every supporter of the record's candidate whose winners all lie in its seats."""
    election = instance.election
    barred = np.zeros(election.m, bool)
    barred[instance.winners] = ~np.asarray(record.seats)
    return rows_with_only(election.indptr, election.indices, record.candidate, barred)


def _group(instance: Instance, record: Record) -> Violation | None:
    if record.seats is None:
        return None
    return instance.violation(record.candidate, _rows(instance, record), record.ratio[1])
