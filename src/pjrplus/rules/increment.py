"""The step of the add-one completion, which both engines share."""

from fractions import Fraction

from pjrplus.election import Election


def add_one_increment(election: Election) -> Fraction:
    """What a step of `mes-add1` gives a unit of weight: of currency, or a share of one seat."""
    if election.money:
        return Fraction(election.money.subunits, election.scale)
    return Fraction(1, election.n)
