"""The method `mincut`: run the kernels, on numbers of any size."""

from collections.abc import Iterator
from fractions import Fraction
from time import perf_counter
from typing import NamedTuple

import numpy as np

from pjrplus.axioms.instance import Best, Instance, Ratio
from pjrplus.axioms.pjr_plus.breakpoints import round_down
from pjrplus.axioms.pjr_plus.tuned.passes import Blocs, Bounds, bound_candidates, list_supporters
from pjrplus.axioms.pjr_plus.tuned.search import contenders, search, start_from_jr
from pjrplus.axioms.results import Violation
from pjrplus.axioms.tallies import PRICE_LIMIT
from pjrplus.exact import INT64_SAFE, Array
from pjrplus.kernels.jit import for_dtype
from pjrplus.kernels.sparse import rows_with_only

ZERO, NO_CEILING = (0, 1), (1, 0)
# Rounded weights and prices share this many bits, and prices keep at least half of them.
COARSE_BITS = 58


def reaching(instance: Instance, ratio: Fraction) -> Violation | None:
    bar = round_down(ratio, instance.n, instance.top_level, strictly=True)
    return _group(instance, best_group(instance, bar, ceiling=bar))


def strongest(instance: Instance) -> Violation | None:
    return _group(instance, best_group(instance))


def best_group(instance: Instance, bar: Ratio = ZERO, ceiling: Ratio = NO_CEILING) -> Best:
    """The best group that beats `bar`, or else the first one found that beats `ceiling` too."""
    began = perf_counter()
    if narrow := _narrow(instance):
        best = narrow.run(bar, ceiling)
    else:
        best = _Wide(instance).run(bar, ceiling)
    instance.effort.build_seconds = perf_counter() - began - instance.effort.solve_seconds
    return best


def best_by_loser(instance: Instance, bar: Ratio) -> Iterator[Best]:
    """For each loser who has a group that beats `bar`, the best one."""
    if search := _narrow(instance):
        order = contenders(*search.bounds.upper, np.array([*bar, *NO_CEILING]))
        blocs = search.blocs(search.weights, order)
    else:
        search, blocs, order = _Wide(instance).shortlist(bar)
    for one in instance.clock.watched(order.reshape(-1, 1), every=1):
        if (best := search.improve(blocs, one, Best(bar), NO_CEILING)).seats is not None:
            yield best


def _narrow(instance: Instance) -> "_Search | None":
    """The search in int64, if no number can outgrow that."""
    if 2 * (instance.top_level + 1) * instance.n < INT64_SAFE and instance.top_level < PRICE_LIMIT:
        return _Search.start(
            instance, instance.election.weights, instance.prices.astype(np.int64, copy=False)
        )
    return None


class _Search(NamedTuple):
    instance: Instance
    weights: Array
    prices: Array
    bounds: Bounds

    @classmethod
    def start(cls, instance: Instance, weights: Array, prices: Array) -> "_Search":
        ballots = instance.election.indptr, instance.election.indices, weights
        found = bound_candidates(
            ballots, instance.seat_of, prices, instance.claimable, instance.fits
        )
        return cls(instance, weights, prices, Bounds(*found))

    def run(self, bar: Ratio, ceiling: Ratio) -> Best:
        state, best = np.array([*bar, *ceiling]), Best(bar)
        if (holder := start_from_jr(self.bounds.unrepresented, self.prices, state)) >= 0:
            best = Best(tuple(state[:2].tolist()), holder, np.zeros(self.instance.k, bool))
        if len(order := contenders(*self.bounds.upper, state)) == 0:
            return best
        return self.improve(self.blocs(self.weights, order), order, best, ceiling)

    def blocs(self, weights: Array, order: Array) -> Blocs:
        ballots = self.instance.election.indptr, self.instance.election.indices, weights
        return list_supporters(ballots, self.instance.seat_of, self.instance.k, self.bounds, order)

    def improve(self, blocs: Blocs, order: Array, best: Best, ceiling: Ratio) -> Best:
        began, (instance, _, prices, bounds) = perf_counter(), self
        state, seats = np.array([*best.ratio, *ceiling], prices.dtype), np.zeros(instance.k, bool)
        outcome = prices[instance.winners], prices, instance.fits, bounds.floors
        holder, cuts = for_dtype(search, state)(
            tuple(blocs), outcome, bounds.upper, order, state, seats
        )
        instance.effort.solves += cuts
        instance.effort.solve_seconds += perf_counter() - began
        return best if holder < 0 else Best(tuple(state[:2].tolist()), int(holder), seats)


class _Wide:
    """Shortlist in int64 on rounded numbers, then search the shortlist in Python integers.

    Rounding weights up, and prices and the ratio down, can keep a candidate but never lose one.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, price_bits = instance, instance.top_level.bit_length()
        self.weights = instance.election.weights.astype(object)
        self.prices = instance.prices.astype(object)
        self.price_shift = max(0, price_bits - COARSE_BITS // 2)
        self.shift = max(0, instance.n.bit_length() + price_bits - self.price_shift - COARSE_BITS)
        prices = (self.prices >> self.price_shift).astype(np.int64)
        self.coarse = _Search.start(instance, _frozen(-(-self.weights >> self.shift)), prices)

    def run(self, bar: Ratio, ceiling: Ratio) -> Best:
        instance, prices, best = self.instance, self.prices, Best(bar)
        if bar == ZERO and (guess := self.coarse.run(ZERO, NO_CEILING)).seats is not None:
            weight = int(self.weights[_rows(instance, guess)].sum())
            level = prices[guess.candidate] + prices[instance.winners[guess.seats]].sum()
            best = guess._replace(ratio=(weight, level))
        exact, blocs, order = self.shortlist(best.ratio)
        return exact.improve(blocs, order, best, ceiling)

    def shortlist(self, bar: Ratio) -> tuple[_Search, Blocs, Array]:
        """The exact search, its blocs, and the candidates who may beat the bar."""
        coarse, low = self.coarse, (bar[0] >> self.shift, -(-bar[1] >> self.price_shift))
        order = contenders(*coarse.bounds.upper, np.array([*low, *NO_CEILING]))
        blocs, alone = coarse.blocs(coarse.weights, order), order.reshape(-1, 1)
        order = order[[coarse.improve(blocs, one, Best(low), low).candidate >= 0 for one in alone]]
        # Blocs need only to tell weights apart, so ranks stand in for them.
        distinct, ranks = np.unique(self.weights, return_inverse=True)
        blocs = coarse.blocs(_frozen(ranks), order)
        bounds = coarse.bounds.unrounded(self.shift, self.price_shift, self.instance.spent)
        exact = _Search(self.instance, self.weights, self.prices, bounds)
        return exact, blocs._replace(weight=distinct[blocs.weight]), order


def _frozen(values: Array) -> Array:
    """Read-only int64 like an election's weights, so that no kernel is compiled a second time."""
    values = values.astype(np.int64)
    values.flags.writeable = False
    return values


def _rows(instance: Instance, best: Best) -> Array:
    """Every supporter of this group's candidate whose winners all lie in its seats."""
    election = instance.election
    barred = np.zeros(election.m, bool)
    barred[instance.winners] = ~np.asarray(best.seats)
    return rows_with_only(election.indptr, election.indices, best.candidate, barred)


def _group(instance: Instance, best: Best) -> Violation | None:
    if best.seats is None:
        return None
    return instance.violation(best.candidate, _rows(instance, best), best.ratio[1])
