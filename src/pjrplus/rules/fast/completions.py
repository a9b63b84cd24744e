"""Equal shares with each of its completions, and how the engine runs a rule."""

from collections.abc import Callable

from pjrplus.election import Election
from pjrplus.rules.fast.electorate import Electorate
from pjrplus.rules.fast.equal_shares import equal_shares, equal_shares_add_one
from pjrplus.rules.fast.phragmen import phragmen
from pjrplus.rules.fast.thiele import approval_voting


def run(
    rule: Callable[[Electorate], list[int]],
    election: Election,
    k: int | None,
    satisfaction: str = "cost",
) -> list[int]:
    return rule(Electorate(election, k, satisfaction))


def mes_av(voters: Electorate) -> list[int]:
    return approval_voting(voters, equal_shares(voters).elected)


def mes_phragmen(voters: Electorate) -> list[int]:
    return phragmen(voters, equal_shares(voters))


def mes_add1(voters: Electorate) -> list[int]:
    return approval_voting(voters, equal_shares_add_one(voters, stop_when_full=True))


def mes_add1_only(voters: Electorate) -> list[int]:
    # The runs leave out what costs nothing, and here no `av` follows to add it.
    free = ((voters.support > 0) & (voters.prices == 0)).nonzero()[0].tolist()
    return free + equal_shares_add_one(voters, stop_when_full=False)
