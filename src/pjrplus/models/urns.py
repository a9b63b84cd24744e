"""The models that prefsampling draws itself."""

from prefsampling import approval

from pjrplus.errors import InputError


def urn(n: int, m: int, seed: int, p: float, alpha: float) -> list[set[int]]:
    return approval.urn(n, m, p, alpha, seed=seed)


def party_list(n: int, m: int, seed: int, parties: int, alpha: float) -> list[set[int]]:
    lists = [set(range(party, m, parties)) for party in range(parties)]
    return approval.urn_partylist(n, m, alpha, party_votes=lists, seed=seed)


def check_parties(m: int, parties: int, alpha: float) -> None:
    if parties > m:
        raise InputError(f"parties = {parties} is more than m = {m}; allowed: 1 to m")
