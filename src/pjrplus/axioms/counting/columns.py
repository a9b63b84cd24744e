"""JR, EJR+ and mostly PJR+ for many committees of one election, on columns of bits.

A candidate's *column* has a bit for each ballot. Adding the winners' columns gives *planes*, where
plane p holds bit p of each voter's number of winners. The voters with fewer winners than a level
are then one mask, and a loser's group is what that mask leaves of her column. Each inner loop runs
along the words with no branch, so that it is compiled to vector instructions.
"""

from typing import Any, NamedTuple

import numpy as np

from pjrplus.election import Election
from pjrplus.exact import Array
from pjrplus.kernels.bits import NONE, ONE, bit, lowest, ones
from pjrplus.kernels.jit import inlined_step, kernel, kernel_with, step

# What is known of a committee, from the best to the worst.
HOLDS, FAILS_ONLY_EJR_PLUS, PJR_PLUS_IS_OPEN, FAILS_PJR_PLUS, FAILS_JR = range(5)
# So many columns are added in one pass, which fills this many planes.
AT_ONCE, LOW_PLANES = 8, 3
# The columns may take this many times the election's own memory.
MOST_GROWTH = 2
# A word's bound counts its heaviest ballot 64 times, and must fit int64.
MOST_WEIGHT = 2**55

# The planes, with a spare one; a mask for each level; the row that each was made for; this row.
Store = tuple[Array, Array, Array, int]


class Columns(NamedTuple):
    bits: Array  # a row for each candidate, and an empty one that fills up a pass
    support: Array
    by_support: Array  # the candidates, from the most approved
    weights: Array  # by bit; empty if all are 1
    heaviest: Array  # by word

    @staticmethod
    def suit(election: Election) -> bool:
        own = election.indices.nbytes + election.indptr.nbytes + election.weights.nbytes
        words = election.m * -(-election.num_ballots // 64)
        is_dense = 8 * words <= MOST_GROWTH * own + 4096
        return is_dense and election.n < MOST_WEIGHT and not election.money

    @classmethod
    def of(cls, election: Election) -> "Columns":
        places, weights = np.arange(election.num_ballots), np.zeros(0, np.int64)
        if (election.weights != 1).any():
            # With like weights in each word, its heaviest gives a close bound.
            order = np.argsort(-election.weights, kind="stable")
            places, weights = order.argsort(), election.weights[order]
        ballots = election.indptr, election.indices, election.weights
        bits, support = _transpose(ballots, places, election.m)
        by_support = np.argsort(-support, kind="stable")
        return cls(bits, support, by_support, weights, weights[::64].copy())


@kernel
def _transpose(ballots: tuple[Array, Array, Array], places: Array, m: int) -> tuple[Array, Array]:
    indptr, indices, weights = ballots
    bits, support = np.zeros((m + 1, (len(weights) + 63) // 64), np.uint64), np.zeros(m, np.int64)
    for voter in range(len(weights)):
        word, own, weight = np.uint64(places[voter] >> 6), bit(places[voter]), weights[voter]
        for entry in range(indptr[voter], indptr[voter + 1]):
            bits[indices[entry], word] |= own
            support[indices[entry]] += weight
    return bits, support


@kernel_with(lambda columns, committees, *_: 5 * len(committees) * columns[0].size)
def judge(columns: tuple[Array, ...], committees: Array, needed: Array, pooled: bool) -> Array:
    """`needed[level]` is the weight that earns a level. With only level 1, this checks JR alone.

    `pooled` asks for a try at PJR+, where EJR+ fails.
    """
    bits, support, by_support, weights, _ = columns
    pooled &= len(weights) == 0
    (count, k), m, words = committees.shape, len(support), bits.shape[1]
    verdicts, won_in = np.empty(count, np.int8), np.full(m, -1)
    winners = np.full(-(-k // AT_ONCE) * AT_ONCE, m)
    planes = np.empty((max(LOW_PLANES, _bit_length(len(needed))) + 2, words), np.uint64)
    masks, made_in = np.empty((len(needed), words), np.uint64), np.full(len(needed), -1)
    losers = np.empty(m, np.int64)
    for row in range(count):
        for seat in range(k):
            winners[seat], won_in[committees[row, seat]] = committees[row, seat], row
        strong = 0
        for candidate in by_support:
            if support[candidate] < needed[1]:
                break
            losers[strong] = candidate
            strong += won_in[candidate] != row
        if strong == 0:
            verdicts[row] = HOLDS
        elif _fails_jr(columns, winners, losers[:strong], needed[1], masks[1]):
            verdicts[row] = FAILS_JR
        else:
            store = planes, masks, made_in, row
            verdicts[row] = _above_jr(columns, winners, losers[:strong], needed, store, pooled)
    return verdicts


@inlined_step
def _fails_jr(
    columns: tuple[Array, ...], winners: Array, losers: Array, needed: int, unserved: Array
) -> bool:
    bits = columns[0]
    for word in range(len(unserved)):
        unserved[word] = ~NONE
    for first in range(0, len(winners), 4):
        a, b = bits[winners[first]], bits[winners[first + 1]]
        c, d = bits[winners[first + 2]], bits[winners[first + 3]]
        for word in range(len(unserved)):
            unserved[word] &= ~(a[word] | b[word] | c[word] | d[word])
    for loser in losers:  # noqa: SIM110 (Numba takes no generator)
        if _group_weight(columns, bits[loser], unserved, needed) >= needed:
            return True
    return False


@inlined_step
def _above_jr(
    columns: tuple[Array, ...],
    winners: Array,
    losers: Array,
    needed: Array,
    store: Store,
    pooled: bool,
) -> int:
    bits, support, _, _, _ = columns
    top, verdict = _level_of(support[losers[0]], needed, len(needed) - 1), HOLDS
    if top < 2:
        return verdict
    depth = max(LOW_PLANES, _bit_length(top))
    _count_winners(bits, winners, store[0], depth)
    for loser in losers:
        level = top = _level_of(support[loser], needed, top)
        while level > 1:
            weight = _group_weight(columns, bits[loser], _mask(store, depth, level), needed[level])
            if weight >= needed[level]:
                if not pooled:
                    return PJR_PLUS_IS_OPEN
                found = _pool(columns, winners, bits[loser], needed[: level + 1], store, depth)
                if found == FAILS_PJR_PLUS:
                    return found
                verdict = max(verdict, found)
                break
            # A lower level has a part of this group, so it needs no more than this weight.
            level = _level_of(weight, needed, level)
    return verdict


@step
def _pool(
    columns: tuple[Array, ...],
    winners: Array,
    column: Array,
    needed: Array,
    store: Store,
    depth: int,
) -> int:
    """PJR+ for one loser, whose last level in `needed` is the highest at which EJR+ fails.

    Each winner takes in fewer of her supporters than earn a seat, first those with few winners. If
    those left over earn no seat, no group can earn more seats than it has winners. Otherwise the
    winners who are full are likely all that some large group has.
    """
    bits, top, left = columns[0], len(needed) - 1, store[0][-1]
    room, group = np.full(len(winners), needed[1] - 1), _mask(store, depth, top)
    for word in range(len(left)):
        left[word] = column[word]
    for level in range(2, top + 1):
        few = _mask(store, depth, level)
        for seat, winner in enumerate(winners):
            room[seat] = _take_in(bits[winner], few, left, room[seat])
    if _group_weight(columns, left, group, needed[1]) < needed[1]:
        return FAILS_ONLY_EJR_PLUS
    full = 0
    for word in range(len(left)):
        left[word] = column[word]
    for seat, winner in enumerate(winners):
        full += room[seat] == 0
        own = bits[winner if room[seat] else -1]
        for word in range(len(left)):
            left[word] &= ~own[word]
    if full < top and _group_weight(columns, left, group, 0) >= needed[full + 1]:
        return FAILS_PJR_PLUS
    return PJR_PLUS_IS_OPEN


@inlined_step
def _take_in(supporters: Array, few: Array, left: Array, room: int) -> int:
    """Remove up to `room` of the voters in all three from `left`. Return the room that remains."""
    there = 0
    for word in range(len(left) if room else 0):
        there += ones(supporters[word] & few[word] & left[word])
    if there <= room:
        for word in range(len(left) if there else 0):
            left[word] &= ~(supporters[word] & few[word])
        return room - there
    for word in range(len(left)):
        taken = supporters[word] & few[word] & left[word]
        while ones(taken) > room:
            taken &= taken - ONE
        left[word] &= ~taken
        room -= ones(taken)
        if room == 0:
            break
    return 0


@inlined_step
def _level_of(weight: int, needed: Array, most: int) -> int:
    while needed[most] > weight:
        most -= 1
    return most


@step
def _bit_length(value: int) -> int:
    length = 0
    while value >> length:
        length += 1
    return length


@inlined_step
def _add(a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    """Three bits in each place give a carry and a sum."""
    odd = a ^ b
    return a & b | odd & c, odd ^ c


@inlined_step
def _count_winners(bits: Array, winners: Array, planes: Array, depth: int) -> None:
    """Fill `depth` planes, by Harley and Seal's adder. The next marks the voters who have more."""
    units, twos, fours, more, carry = planes[0], planes[1], planes[2], planes[depth], planes[-1]
    for plane in range(depth + 1):
        for word in range(len(carry)):
            planes[plane, word] = NONE
    for first in range(0, len(winners), AT_ONCE):
        a, b = bits[winners[first]], bits[winners[first + 1]]
        c, d = bits[winners[first + 2]], bits[winners[first + 3]]
        e, f = bits[winners[first + 4]], bits[winners[first + 5]]
        g, h = bits[winners[first + 6]], bits[winners[first + 7]]
        for word in range(len(carry)):
            two, unit = _add(units[word], a[word], b[word])
            other_two, unit = _add(unit, c[word], d[word])
            four, held_two = _add(twos[word], two, other_two)
            two, unit = _add(unit, e[word], f[word])
            other_two, units[word] = _add(unit, g[word], h[word])
            other_four, twos[word] = _add(held_two, two, other_two)
            carry[word], fours[word] = _add(fours[word], four, other_four)
        for plane in range(LOW_PLANES, depth):
            own = planes[plane]
            for word in range(len(carry)):
                own[word], carry[word] = own[word] ^ carry[word], own[word] & carry[word]
        for word in range(len(carry)):
            more[word] |= carry[word]


@inlined_step
def _mask(store: Store, depth: int, level: int) -> Array:
    """The voters with fewer winners than the level. A higher bit overrules the lower ones."""
    planes, masks, made_in, row = store
    mask = masks[level]
    if made_in[level] == row:
        return mask
    made_in[level] = row
    for word in range(len(mask)):
        mask[word] = NONE
    for plane in range(depth + 1):
        own = planes[plane]
        if level >> plane & 1:
            for word in range(len(mask)):
                mask[word] |= ~own[word]
        else:
            for word in range(len(mask)):
                mask[word] &= ~own[word]
    return mask


@inlined_step
def _group_weight(columns: tuple[Array, ...], column: Array, mask: Array, needed: int) -> int:
    """Of the voters in both. Below `needed` it may be only a bound from above."""
    _, _, _, weights, heaviest = columns
    total = 0
    if len(weights) == 0:
        for word in range(len(mask)):
            total += ones(column[word] & mask[word])
        return total
    for word in range(len(mask)):
        total += ones(column[word] & mask[word]) * heaviest[word]
    if total < needed:
        return total
    total = 0
    for word in range(len(mask)):
        rest = column[word] & mask[word]
        while rest:
            total += weights[64 * word + lowest(rest)]
            rest &= rest - ONE
    return total
