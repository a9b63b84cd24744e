"""A voter of the programme, and the loads that spreads of their weight make."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq


class Bundle(NamedTuple):
    voter: int
    candidates: tuple[int, ...]
    divisor: int

    def value(self, fractions: Sequence[Any]) -> Any:
        return sum(map(fractions.__getitem__, self.candidates), mpq(0)) / self.divisor


class Voter(NamedTuple):
    number: int  # within this programme
    claimant: int  # its number among the claimants
    weight: int
    losers: list[int]
    winners: list[int]
    gap: int

    def bundle(self, winners: Sequence[int]) -> Bundle:
        return Bundle(self.number, (*self.losers, *sorted(winners)), self.gap + len(winners))

    def least_bundle(self, fractions: Sequence[Any]) -> Bundle:
        """A winner lowers the average exactly while its fraction is below it."""
        total, taken = sum(map(fractions.__getitem__, self.losers)), list[int]()
        for winner in sorted(self.winners, key=fractions.__getitem__):
            if fractions[winner] * (self.gap + len(taken)) >= total:
                break
            total += fractions[winner]
            taken.append(winner)
        return self.bundle(taken)


def loads(spread: Iterable[tuple[Bundle, Any]], m: int) -> list[Any]:
    totals = [mpq(0)] * m
    for bundle, weight in spread:
        load = mpq(weight) / bundle.divisor
        for candidate in bundle.candidates:
            totals[candidate] += load
    return totals
