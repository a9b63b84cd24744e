"""The table of statistical models, as prefsampling draws them (Szufa et al. 2022)."""

from dataclasses import dataclass
from typing import Any

PROBABILITY = {"type": "number", "minimum": 0, "maximum": 1}
NON_NEGATIVE = {"type": "number", "minimum": 0}
COUNT = {"type": "integer", "minimum": 1}
SPACE = {"enum": ["cube", "gaussian"], "default": "cube"}


@dataclass(frozen=True)
class Model:
    description: str
    # As module:name under this package, from (n, m, seed, **parameters) to ballots or a matrix.
    function: str
    parameters: dict[str, dict[str, Any]]  # a JSON schema for each
    check: str = ""  # the same, from (n, m, **parameters); it refuses values that do not fit
    seconds: tuple[float, float] = (2e-3, 3e-7)  # for the planner: a call, and each unit of n * m
    version: str = ""  # Change it when the ballots change, so that studies draw them again.


MODELS = {
    "impartial": Model(
        "Each approval has probability p.", "samplers:impartial", {"p": PROBABILITY}
    ),
    "resampling": Model(
        "From a central ballot of size p·m, each entry is redrawn with probability phi.",
        "samplers:resampling", {"p": PROBABILITY, "phi": PROBABILITY},
    ),
    "disjoint-resampling": Model(
        "Resampling from one of several disjoint central ballots. Needs p·groups ≤ 1.",
        "samplers:resampling",
        {"p": PROBABILITY | {"exclusiveMinimum": 0}, "phi": PROBABILITY, "groups": COUNT},
        "samplers:check_groups",
    ),
    "noise": Model(
        "A ballot's odds fall by the factor phi with each entry in which it differs from a "
        "central ballot of size p·m. Needs m ≤ 1,000.",
        "samplers:noise", {"p": PROBABILITY, "phi": PROBABILITY}, "samplers:check_noise",
    ),
    "euclidean": Model(
        "Voters and candidates are points, and a voter approves those within the radius. Points "
        "are uniform in the unit `cube`, or `gaussian` with deviation 0.15.",
        "samplers:euclidean",
        {"radius": NON_NEGATIVE, "dimensions": COUNT | {"default": 2}, "space": SPACE},
        "samplers:check_euclidean",
    ),
    "truncated-mallows": Model(
        "The top p·m of a ranking near a central one. phi is the expected number of swaps from "
        "it, as a share of a uniform ranking's.",
        "samplers:truncated_mallows", {"p": PROBABILITY, "phi": PROBABILITY},
    ),
    "urn": Model(
        "Impartial ballots from a Pólya urn: the larger alpha is, the more voters copy others.",
        "urns:urn", {"p": PROBABILITY, "alpha": NON_NEGATIVE}, "urns:check_urn",
    ),
    "party-list": Model(
        "Each voter approves one of several equal, disjoint parties, drawn from such an urn.",
        "urns:party_list", {"parties": COUNT, "alpha": NON_NEGATIVE}, "urns:check_parties",
    ),
}  # fmt: skip
