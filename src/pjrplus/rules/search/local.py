"""The committee of lowest PJR+ threshold that a bounded local search finds."""

import math
import random
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.breakpoints import round_down
from pjrplus.axioms.pjr_plus.tuned.mincut import best_group
from pjrplus.election import Election
from pjrplus.rules.electing import find_rule

Committee = frozenset[int]

# Another start would change the committees, and so needs a new version of this rule.
STARTS = ("av", "seq-cc", "seq-pav", "seq-phragmen", "mes-av", "mes-phragmen", "mes-add1")
STEPS = 2000
# On average, a swap may raise tau by one part in this many at the first step. That falls to 0.
TOLERANCE_DIVISOR = 12


def tau_search(election: Election, k: int) -> list[int]:
    """Threshold accepting over single swaps, from the best of the standard rules' committees."""
    scores = _Scores(election)
    if math.comb(election.m, k) <= STEPS:
        return list(scores.best_of(combinations(range(election.m), k)))
    best = current = scores.best_of(find_rule(rule, "fast")(election, k) for rule in STARTS)
    # Of Python's generator, only `random` is promised to give the same stream in every version.
    draw = random.Random(0).random
    for left in range(STEPS, 0, -1):
        tau, entrant = scores.known[current]
        if tau == 0:
            break
        if draw() < 0.5:
            entrant = int(draw() * election.m)
            while entrant in current:
                entrant = int(draw() * election.m)
        swapped = current - {sorted(current)[int(draw() * k)]} | {entrant}
        tolerance = Fraction(int(draw() * 2 * left), STEPS * TOLERANCE_DIVISOR)
        if scores.at_most(swapped, tau + tau * tolerance):
            current = swapped
            best = current if scores.known[current][0] < scores.known[best][0] else best
    return list(best)


class _Scores:
    """tau in voters a seat. Most committees lose, so the scorer stops once it has shown that."""

    def __init__(self, election: Election) -> None:
        self.election = election
        # tau, and the candidate of the group that sets it.
        self.known: dict[Committee, tuple[Fraction, int]] = {}
        self.at_least: dict[Committee, Fraction] = {}

    def at_most(self, committee: Committee, limit: Fraction) -> bool:
        if self.at_least.get(committee, 0) <= limit and committee not in self.known:
            instance = Instance(self.election, [self.election.candidates[c] for c in committee])
            found = best_group(instance, ceiling=round_down(limit, instance.n, instance.k))
            self.at_least[committee] = tau = Fraction(*found.ratio)
            if tau <= limit:
                self.known[committee] = tau, found.candidate
        return self.at_least[committee] <= limit

    def best_of(self, committees: Iterable[Iterable[int]]) -> Committee:
        best, lowest = Committee(), Fraction(self.election.n + 1)
        for committee in map(Committee, committees):
            if self.at_most(committee, lowest) and self.at_least[committee] < lowest:
                best, lowest = committee, self.at_least[committee]
        return best
