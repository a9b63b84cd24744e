"""The yardstick: the committee of lowest PJR+ threshold that a bounded local search finds."""

import math
import random
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import combinations

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.mincut import best_record
from pjrplus.election import Election
from pjrplus.rules import fast

Committee = frozenset[int]

STEPS = 2000
# A swap may raise tau by up to this share at the first step, and by nothing at the last.
FIRST_TOLERANCE = Fraction(1, 12)


def tau_search(election: Election, k: int) -> list[int]:
    """Threshold accepting over single swaps, from the best of the standard rules' committees."""

    @cache
    def score(committee: Committee) -> tuple[Fraction, int]:
        """tau, in voters a seat, and the candidate of the group that sets it."""
        record = best_record(Instance(election, [election.candidates[c] for c in committee]))
        return Fraction(record.j, record.h), record.candidate

    def best_of(committees: Iterable[Iterable[int]]) -> Committee:
        return min(map(frozenset, committees), key=lambda committee: score(committee)[0])

    if math.comb(election.m, k) <= STEPS:
        return list(best_of(combinations(range(election.m), k)))
    best = current = best_of(rule(election, k) for rule in fast.RULES.values())
    # Of Python's generator, only `random` is promised to give the same stream in every version.
    draw = random.Random(0).random
    for left in range(STEPS, 0, -1):
        tau, entrant = score(current)
        if tau == 0:
            break
        if draw() < 0.5:
            entrant = int(draw() * election.m)
            while entrant in current:
                entrant = int(draw() * election.m)
        swapped = current - {sorted(current)[int(draw() * k)]} | {entrant}
        rise = score(swapped)[0] - tau
        if rise <= 0 or rise * STEPS <= tau * FIRST_TOLERANCE * int(draw() * 2 * left):
            current = swapped
            best = best_of([best, current])
    return list(best)
