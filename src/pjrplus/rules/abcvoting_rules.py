"""abcvoting's rules, by its own ids, on exact arithmetic or a solver that needs no licence."""

import math
from collections.abc import Callable

from pjrplus.election import Election
from pjrplus.errors import InputError, missing_extra, unknown

# In order of preference. abcvoting's own defaults are floats and a size-limited Gurobi.
ALGORITHMS = ("gmpy2-fractions", "standard", "nx-max-flow", "pulp-highs", "brute-force")
MAX_VOTERS = 1_000_000


def abcvoting_rule(rule_id: str) -> Callable[[Election, int], list[int]]:
    try:
        from abcvoting import abcrules
        from abcvoting.preferences import Profile
    except ImportError:
        raise missing_extra(f"the rule 'abcvoting:{rule_id}'", "abcvoting") from None
    try:
        offered = abcrules.Rule(rule_id).algorithms
    except (abcrules.UnknownRuleIDError, ValueError):
        raise unknown("abcvoting rule", rule_id, abcrules.MAIN_RULE_IDS) from None
    if rule_id == "rsd":
        raise InputError("abcvoting's rule 'rsd' takes no seed, so its results would not repeat")
    usable = [algorithm for algorithm in ALGORITHMS if algorithm in offered]
    if not usable:
        raise InputError(f"abcvoting's rule {rule_id!r} runs only on Gurobi, which needs a licence")

    def rule(election: Election, k: int) -> list[int]:
        # Several of abcvoting's rules take no weights, so each ballot is repeated.
        weights = election.weights // math.gcd(*election.weights.tolist())
        if weights.sum() > MAX_VOTERS:
            raise InputError(
                f"rule 'abcvoting:{rule_id}' needs a ballot for each unit of weight, "
                f"and takes {MAX_VOTERS:,}"
            )
        profile = Profile(election.m)
        for row, weight in enumerate(weights.tolist()):
            ballot = election.indices[election.indptr[row] : election.indptr[row + 1]].tolist()
            profile.add_voters([ballot] * weight)
        committees = abcrules.compute(rule_id, profile, k, algorithm=usable[0], resolute=True)
        return [int(column) for column in committees[0]]

    return rule
