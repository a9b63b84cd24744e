"""A voter of the programme, and the loads that spreads of their weight make."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq


class Piece(NamedTuple):
    voter: int
    candidates: frozenset[int]
    divisor: int

    def value(self, fractions: Sequence[Any]) -> Any:
        return sum(map(fractions.__getitem__, self.candidates), mpq(0)) / self.divisor


class Voter(NamedTuple):
    number: int  # within this programme
    kind: int  # for the caller
    weight: int
    losers: list[int]
    winners: list[int]
    gap: int

    def piece(self, winners: Sequence[int]) -> Piece:
        return Piece(self.number, frozenset([*self.losers, *winners]), self.gap + len(winners))

    def least_piece(self, fractions: Sequence[Any]) -> Piece:
        """A winner lowers the average exactly while its fraction is below it."""
        total, taken = sum(map(fractions.__getitem__, self.losers)), list[int]()
        for winner in sorted(self.winners, key=fractions.__getitem__):
            if fractions[winner] * (self.gap + len(taken)) >= total:
                break
            total += fractions[winner]
            taken.append(winner)
        return self.piece(taken)


def loads(spread: Iterable[tuple[Piece, Any]], m: int) -> list[Any]:
    totals = [mpq(0)] * m
    for piece, weight in spread:
        load = mpq(weight) / piece.divisor
        for candidate in piece.candidates:
            totals[candidate] += load
    return totals


def counting_bound(voters: list[Voter], m: int) -> Any:
    """The highest load when each voter spreads evenly over their whole ballot."""
    return max(loads(((voter.piece(voter.winners), voter.weight) for voter in voters), m))
