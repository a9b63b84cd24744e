"""What the voters get."""

from fractions import Fraction

import numpy as np

from pjrplus.axioms.instance import Instance
from pjrplus.election import support_of


def welfare(instance: Instance) -> Fraction:
    election, support = instance.election, support_of(instance.election)
    total = sum(support[winner] * int(election.prices[winner]) for winner in instance.winners)
    return Fraction(total, election.n * (election.money.subunits if election.money else 1))


def coverage(instance: Instance) -> Fraction:
    election = instance.election
    seats_before = np.append(0, (instance.seat_of >= 0)[election.indices].cumsum())
    covered = np.diff(seats_before[election.indptr]) > 0
    return Fraction(int(election.weights[covered].sum()), election.n)
