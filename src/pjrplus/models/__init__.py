"""Statistical models of approval elections, as prefsampling draws them (Szufa et al. 2022)."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from typing import Any

import numpy as np
from prefsampling import approval

from pjrplus.election import Election
from pjrplus.errors import InputError
from pjrplus.plugins import load_function

Ballots = Iterable[Collection[int]]

SAMPLERS = "pjrplus.models.samplers"
PROBABILITY = {"type": "number", "minimum": 0, "maximum": 1}
NON_NEGATIVE = {"type": "number", "minimum": 0}
COUNT = {"type": "integer", "minimum": 1}
# prefsampling counts ballots by binomials, which overflow a float above this m.
NOISE_CANDIDATES = 1000


@dataclass(frozen=True)
class Model:
    draw: Callable[..., Any]  # from (n, m, seed, **parameters) to ballots, or their matrix
    parameters: dict[str, dict[str, Any]]  # a JSON schema for each


def _compiled(name: str) -> Callable[..., Any]:
    """Numba is slow to load, and every Snakemake job reads this table."""
    return lambda *sizes, **parameters: getattr(import_module(SAMPLERS), name)(*sizes, **parameters)


def _urn(n: int, m: int, seed: int, p: float, alpha: float) -> Ballots:
    return approval.urn(n, m, p, alpha, seed=seed)


def _party_list(n: int, m: int, seed: int, parties: int, alpha: float) -> Ballots:
    lists = [set(range(party, m, parties)) for party in range(parties)]
    return approval.urn_partylist(n, m, alpha, party_votes=lists, seed=seed)


MODELS = {
    "impartial": Model(_compiled("impartial"), {"p": PROBABILITY}),
    "resampling": Model(_compiled("resampling"), {"p": PROBABILITY, "phi": PROBABILITY}),
    "disjoint-resampling": Model(
        _compiled("resampling"),
        {"p": PROBABILITY | {"exclusiveMinimum": 0}, "phi": PROBABILITY, "groups": COUNT},
    ),
    "noise": Model(_compiled("noise"), {"p": PROBABILITY, "phi": PROBABILITY}),
    "euclidean": Model(
        _compiled("euclidean"),
        {
            "radius": NON_NEGATIVE,
            "dimensions": COUNT | {"default": 2},
            "space": {"enum": ["cube", "gaussian"], "default": "cube"},
        },
    ),
    "truncated-mallows": Model(
        _compiled("truncated_mallows"), {"p": PROBABILITY, "phi": PROBABILITY}
    ),
    "urn": Model(_urn, {"p": PROBABILITY, "alpha": NON_NEGATIVE}),
    "party-list": Model(_party_list, {"parties": COUNT, "alpha": NON_NEGATIVE}),
}


def check_fit(name: str, parameters: dict[str, Any], m: int) -> None:
    """The limits that involve more than one value."""
    if name not in MODELS:
        return
    for key in ("groups", "parties"):
        if parameters.get(key, 1) > m:
            raise InputError(f"{key} = {parameters[key]} is more than m = {m}; allowed: 1 to m")
    if "groups" in parameters and Fraction(str(parameters["p"])) * parameters["groups"] > 1:
        raise InputError(
            f"p = {parameters['p']} and groups = {parameters['groups']} cannot be disjoint; "
            "allowed: p * groups at most 1"
        )
    if name == "noise" and m > NOISE_CANDIDATES:
        raise InputError(f"m = {m} is too large for this model; allowed: up to {NOISE_CANDIDATES}")


def sample_election(name: str, parameters: dict[str, Any], n: int, m: int, seed: int) -> Election:
    """Draw one election. Its labels are "0" to str(m - 1)."""
    if name in MODELS:
        rng = np.random.default_rng(seed)
        # Central ballots and parties sit on the lowest numbers, where ties also fall.
        shuffled = rng.permutation(m).tolist()
        ballots = MODELS[name].draw(n, m, int(rng.integers(2**63)), **parameters)
        if isinstance(ballots, np.ndarray):
            drawn = Election.from_matrix(ballots[:, shuffled])
        else:
            drawn = Election.from_ballots(ballots, candidates=shuffled)
    else:
        drawn = _plugin_election(name, parameters, n, m, seed)
    labels = tuple(map(str, range(m)))
    return Election(drawn.indptr, drawn.indices, drawn.weights, labels, drawn.n, drawn.scale)


def _plugin_election(name: str, parameters: dict[str, Any], n: int, m: int, seed: int) -> Election:
    try:
        drawn = load_function(name)(n, m, seed, **parameters)
        if hasattr(drawn, "shape"):
            drawn = Election.from_matrix(drawn)
        elif not isinstance(drawn, Election):
            ballots = [list(ballot) for ballot in drawn]
            if any(len(set(ballot)) < len(ballot) for ballot in ballots):
                raise InputError("a ballot repeats a candidate; return a 0/1 matrix as an array")
            drawn = Election.from_ballots(ballots, range(m))
    except Exception as error:
        raise InputError(f"model {name!r} failed: {type(error).__name__}: {error}") from error
    if (drawn.n, drawn.m) != (n, m):
        raise InputError(f"model {name!r} gave n = {drawn.n}, m = {drawn.m} for n = {n}, m = {m}")
    return drawn
