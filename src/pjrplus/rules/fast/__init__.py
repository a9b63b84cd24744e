"""The fast engine: pabutools' committees, ties included. Floats shortlist, and fractions decide."""

from collections.abc import Callable
from functools import partial

from gmpy2 import mpq

from pjrplus.election import Election
from pjrplus.rules.fast.electorate import Electorate
from pjrplus.rules.fast.equal_shares import equal_shares, equal_shares_add_one
from pjrplus.rules.fast.phragmen import phragmen
from pjrplus.rules.fast.thiele import approval_voting, sequential_cc, sequential_pav
from pjrplus.rules.increment import add_one_increment


def _mes_av(voters: Electorate) -> list[int]:
    return approval_voting(voters, equal_shares(voters).elected)


def _mes_phragmen(voters: Electorate) -> list[int]:
    return phragmen(voters, equal_shares(voters))


def _mes_add1(voters: Electorate) -> list[int]:
    increment = mpq(add_one_increment(voters.election))
    return approval_voting(voters, equal_shares_add_one(voters, increment, stop_when_full=True))


def _mes_add1_only(voters: Electorate) -> list[int]:
    increment = mpq(add_one_increment(voters.election))
    # The runs leave out what costs nothing, and here no `av` follows to add it.
    free = ((voters.support > 0) & (voters.prices == 0)).nonzero()[0].tolist()
    return free + equal_shares_add_one(voters, increment, stop_when_full=False)


def _run(rule: Callable[[Electorate], list[int]], election: Election, k: int | None) -> list[int]:
    return rule(Electorate(election, k))


av = partial(_run, approval_voting)
seq_cc = partial(_run, sequential_cc)
seq_pav = partial(_run, sequential_pav)
seq_phragmen = partial(_run, phragmen)
mes_av = partial(_run, _mes_av)
mes_phragmen = partial(_run, _mes_phragmen)
mes_add1 = partial(_run, _mes_add1)
mes_add1_only = partial(_run, _mes_add1_only)
