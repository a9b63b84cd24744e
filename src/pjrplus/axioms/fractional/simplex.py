"""The simplex method on the dual, in fractions, with Dantzig and Van Slyke's key variables.

Each voter has one *key* bundle, which takes whatever weight their others leave. So the basis has
only a place for each candidate: it holds a further bundle, a candidate's slack, or at `top` the
highest load itself. Every basis is a spread, and so a bound.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from gmpy2 import mpq

from pjrplus.axioms.clock import Clock
from pjrplus.axioms.fractional.bundles import Bundle, Voter, loads
from pjrplus.axioms.fractional.inverse import Inverse
from pjrplus.exact import Array

NOBODY = -1


class Simplex:
    def __init__(
        self, voters: list[Voter], bundles: list[list[Bundle]], m: int, clock: Clock
    ) -> None:
        self.watched = clock.watched
        self.voters, self.keys = voters, [own[0] for own in bundles]
        # A slack is a bundle of nobody's that loads one candidate.
        self.slacks = [Bundle(NOBODY, (candidate,), 1) for candidate in range(m)]
        self.basis = list(self.slacks)
        self.hints = [bundle for own in bundles if own[1:] for bundle in own]
        weights = (voter.weight for voter in voters)
        first = np.array(loads(self.watched(zip(self.keys, weights, strict=True)), m))
        self.top = int(first.argmax())
        self.values = first[self.top] - first
        self.values[self.top] = first[self.top]
        self.inverse = Inverse(m, self.top)
        # Random choices among ties rule out cycling, and the seed makes them repeat.
        self.draw = random.Random(0).random

    @property
    def fractions(self) -> list[Any]:
        """The multipliers y. Once no pivot is left, they are the programme's optimum."""
        return (-self.inverse.row(self.top)).tolist()

    def bounds(self) -> Iterator[Any]:
        """Pivot to the optimum, and yield the highest load before each pivot and at the end."""
        yield self.values[self.top]
        queue = self.hints + self.slacks
        while queue:
            fractions, pivots = self.fractions, 0
            for bundle in self.watched(queue):
                if self._improves(bundle, fractions):
                    self._enter(bundle)
                    fractions, pivots = self.fractions, pivots + 1
                    yield self.values[self.top]
            if not pivots:
                best = (voter.least_bundle(fractions) for voter in self.watched(self.voters))
                better = [bundle for bundle in best if self._improves(bundle, fractions)]
                queue = better and self.slacks + better + self.hints

    def proved_bound(self) -> Any:
        """The highest load of the spread, summed afresh from the ballots."""
        pairs = self.watched(zip(self.keys, self.voters, strict=True))
        spread = {key: mpq(voter.weight) for key, voter in pairs}
        for bundle, weight in zip(self.basis, self.values, strict=True):
            if bundle.voter != NOBODY:
                spread[bundle] = weight
                spread[self.keys[bundle.voter]] -= weight
        if min(spread.values()) < 0:
            raise ArithmeticError("the simplex method has left the feasible region")
        return max(loads(self.watched(spread.items()), len(self.basis)))

    def _improves(self, bundle: Bundle, fractions: list[Any]) -> bool:
        key = 0 if bundle.voter == NOBODY else self.keys[bundle.voter].value(fractions)
        return bundle.value(fractions) < key

    def _direction(self, bundle: Bundle) -> Array:
        """How fast each place's value falls as weight moves from the key to the bundle."""

        def image(bundle: Bundle) -> Array:
            return self.inverse.sum_of_columns(bundle.candidates) / bundle.divisor

        if bundle.voter == NOBODY:
            return image(bundle)
        return image(bundle) - image(self.keys[bundle.voter])

    def _enter(self, bundle: Bundle) -> None:
        direction = self._direction(bundle)
        places = defaultdict[int, list[int]](list, {bundle.voter: []})
        for place, held in enumerate(self.basis):
            places[held.voter].append(place)
        falling = [p for p in range(len(self.basis)) if direction[p] > 0 and p != self.top]
        steps = [(self.values[p] / direction[p], self.draw(), p, NOBODY) for p in falling]
        for voter, own in places.items():
            if voter != NOBODY and (rate := int(voter == bundle.voter) - direction[own].sum()) > 0:
                left = self.voters[voter].weight - self.values[own].sum()
                steps.append((left / mpq(rate), self.draw(), -1, voter))
        step, _, place, voter = min(steps)
        if voter != NOBODY and not places[voter]:
            self.keys[voter], self.values = bundle, self.values - step * direction
            return
        if voter != NOBODY:
            # The key must leave, so it first changes roles with another of the voter's bundles.
            own, place = places[voter], places[voter][0]
            self.keys[voter], self.basis[place] = self.basis[place], self.keys[voter]
            self.values[place] = self.voters[voter].weight - self.values[own].sum()
            self.inverse.swap_key(place, own)
            direction = self._direction(bundle)
        self.inverse.pivot(place, direction)
        self.values -= step * direction
        self.values[place], self.basis[place] = step, bundle
