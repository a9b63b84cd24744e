"""The models that prefsampling draws itself."""

from prefsampling import approval

from pjrplus.errors import InputError
from pjrplus.limits import check_limit

# The urn grows by alpha with each voter, and its size is a float.
LARGEST_URN = 1e300


def urn(n: int, m: int, seed: int, p: float, alpha: float) -> list[set[int]]:
    return approval.urn(n, m, p, alpha, seed=seed)


def party_list(n: int, m: int, seed: int, parties: int, alpha: float) -> list[set[int]]:
    lists = [set(range(party, m, parties)) for party in range(parties)]
    return approval.urn_partylist(n, m, alpha, party_votes=lists, seed=seed)


def check_urn(n: int, m: int, alpha: float, **_: float) -> None:
    if alpha * n > LARGEST_URN:
        raise InputError(f"alpha = {alpha} is too large for n = {n}; allowed: up to 1e300 / n")


def check_parties(n: int, m: int, parties: int, alpha: float) -> None:
    check_urn(n, m, alpha)
    check_limit("approvals", n * m // parties, "expected approvals")
    if parties > m:
        raise InputError(f"parties = {parties} is more than m = {m}; allowed: 1 to m")
