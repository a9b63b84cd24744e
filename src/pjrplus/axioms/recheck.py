"""Each axiom's groups by a plain method that shares no code with its solver.

A witness shows only that tau is not too high. These functions yield the ratios, in voters a level,
of groups that have a claim, and none may lie above the solver's. On a small election they meet
every group that could. On a large one they stop after a fixed amount of work.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, combinations, islice

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.exact import INT64_SAFE, Array

# From an instance, and the ratio to beat.
Rivals = Callable[[Instance, Fraction], Iterator[Fraction]]
# The weight of a loser's supporters, by the winners that they approve.
Ballots = Counter[frozenset[int]]

# The most work for one committee: cells of ballots to sum, edges of flows, variables of programmes.
MOST_CELLS, MOST_EDGES, MOST_VARIABLES = 3_000_000, 30_000, 10_000
# Up to here, summing over all sets of winners is quicker than NetworkX's cuts.
MOST_SEATS = 16


def jr(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    for loser, ballots in _supporters(instance):
        yield Fraction(ballots[frozenset()], int(instance.prices[loser]))


def ejr_plus(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    return (_by_counting(instance, *supported) for supported in _supporters(instance))


def pjr_plus(instance: Instance, ratio: Fraction) -> Iterator[Fraction]:
    """A group pools its winners, so counting bounds its ratio from above."""
    bounded = [(_by_counting(instance, *own), *own) for own in _supporters(instance)]
    bounded.sort(key=lambda own: own[0], reverse=True)
    contenders = [(loser, ballots) for bound, loser, ballots in bounded if bound > ratio]
    largest = instance.n * ratio.denominator + instance.top_level * (ratio.numerator + 1)
    if instance.k <= MOST_SEATS and largest < INT64_SAFE:
        return (_by_sets_of_winners(instance, ratio, *own) for own in contenders)
    return _by_cuts(instance, ratio, contenders)


def _by_sets_of_winners(
    instance: Instance, ratio: Fraction, loser: int, ballots: Ballots
) -> Fraction:
    """For each set of winners, the group is all supporters who approve no other winner."""
    weights, levels = np.zeros(2**instance.k, np.int64), np.array([int(instance.prices[loser])])
    seat_of = instance.seat_of.tolist()
    for held, weight in ballots.items():
        weights[sum(1 << seat_of[winner] for winner in held)] = weight
    for seat, winner in enumerate(instance.winners):
        halves = weights.reshape(-1, 2, 2**seat)
        halves[:, 1] += halves[:, 0]
        levels = np.append(levels, levels + int(instance.prices[winner]))
    if not instance.fits[loser]:
        weights[-1] = 0
    best = (weights * ratio.denominator - levels * ratio.numerator).argmax()
    return Fraction(int(weights[best]), int(levels[best]))


def _by_cuts(
    instance: Instance, ratio: Fraction, contenders: list[tuple[int, Ballots]]
) -> Iterator[Fraction]:
    """For a loser and a winner that the group misses, the best group is one side of a cut."""
    import networkx as nx

    (j, h), prices, edges = ratio.as_integer_ratio(), instance.prices.tolist(), 0
    for loser, ballots in contenders:
        for missed in [None] if instance.fits[loser] else instance.winners.tolist():
            if edges > MOST_EDGES:
                return
            graph = nx.DiGraph({"source": [], "sink": []})
            for held in (held for held in ballots if missed not in held):
                graph.add_edge("source", held, capacity=h * ballots[held])
                graph.add_edges_from((held, winner) for winner in held)
            for winner in instance.winners.tolist():
                graph.add_edge(winner, "sink", capacity=j * prices[winner])
            edges += graph.number_of_edges()
            group = nx.minimum_cut(graph, "source", "sink")[1][0] & ballots.keys()
            level = prices[loser] + sum(prices[winner] for winner in frozenset().union(*group))
            yield Fraction(sum(ballots[held] for held in group), level)


def _supporters(instance: Instance) -> Iterator[tuple[int, Ballots]]:
    election, winners = instance.election, frozenset(instance.winners.tolist())
    found = {loser: Ballots() for loser in instance.claimable.nonzero()[0].tolist()}
    ballots = np.split(election.indices, election.indptr[1:-1])
    for ballot, weight in zip(ballots, election.weights.tolist(), strict=True):
        held = winners.intersection(approved := ballot.tolist())
        for loser in found.keys() & approved:
            found[loser][held] += weight
    return iter(found.items())


def _by_counting(instance: Instance, loser: int, ballots: Ballots) -> Fraction:
    prices, weight, best = instance.prices.tolist(), 0, Fraction(0)
    admitted = (held for held in ballots if len(held) < instance.k or instance.fits[loser])
    for has, more in sorted((sum(prices[w] for w in held), ballots[held]) for held in admitted):
        weight += more
        best = max(best, Fraction(weight, has + prices[loser]))
    return best


def pjr(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    def groups(gets: Array, size: int, won: Array) -> Iterator[Array]:
        if (gets == size).any():
            for missed in combinations(range(instance.k), instance.k - size + 1):
                yield (gets == size) & ~won[:, missed].any(axis=1)

    return _by_proposals(instance, groups)


def ejr(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    return _by_proposals(instance, lambda gets, size, won: [(gets == size) & (won.sum(1) < size)])


def fjr(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    return _by_proposals(
        instance, lambda gets, size, won: ((gets > at) & (won.sum(1) <= at) for at in range(size))
    )


def core(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    return _by_proposals(instance, lambda gets, _, won: [gets > won.sum(1)])


def _by_proposals(instance: Instance, groups: Callable) -> Iterator[Fraction]:
    """`groups` is given how many of a set T each voter approves, its size, and their winners."""
    election, most = instance.election, MOST_CELLS // (instance.election.num_ballots + 500)
    if election.num_ballots * election.m > MOST_CELLS:
        return iter(())
    dense, sizes = election.to_matrix().toarray(), range(1, instance.k + 1)
    won = dense[:, instance.winners]
    sets = chain.from_iterable(combinations(range(election.m), size) for size in sizes)
    ratios = (
        Fraction(int(election.weights[group].sum()), len(proposed))
        for proposed in islice(sets, most)
        for group in groups(dense[:, proposed].sum(axis=1), len(proposed), won)
    )
    return islice(ratios, most)


def fjr_plus(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    return _by_programmes(
        instance, lambda has: ((at + 1) * (has <= at) for at in range(instance.k))
    )


def core_plus(instance: Instance, _: Fraction) -> Iterator[Fraction]:
    return _by_programmes(instance, lambda has: [has + 1])


def _by_programmes(instance: Instance, demands: Callable) -> Iterator[Fraction]:
    """The definition in floats, less their tolerance. The variables are y, z, and the gains."""
    from scipy import sparse
    from scipy.optimize import linprog

    election, (n, m) = instance.election, (instance.election.num_ballots, instance.election.m)
    voter, column = np.arange(n).repeat(np.diff(election.indptr)), election.indices
    won, unit = instance.seat_of[column] >= 0, sparse.eye_array(m + n + len(voter), format="csr")
    y, z, gets = unit[:m], unit[m : m + n], unit[m + n :]
    totals = sparse.csr_array(
        (np.ones(len(voter)), (voter, np.arange(len(voter)))), (n, len(voter))
    )
    limits = [y.sum(axis=0)[None], gets - y[column], (gets - z[voter])[won]]
    shares = np.array([weight / election.n for weight in election.weights.tolist()])
    for demand in islice(demands(totals @ won), MOST_VARIABLES // unit.shape[0]):
        rows = sparse.vstack([*limits, sparse.diags_array(1.0 * demand) @ z - totals @ gets])
        gains = shares * (demand > 0)
        result = linprog(-(gains @ z), rows, np.arange(rows.shape[0]) == 0)
        if result.success:
            yield Fraction(-result.fun - 1e-6) * election.n
