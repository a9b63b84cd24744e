"""abcvoting's rules, by its own ids, on exact arithmetic or a solver that needs no licence."""

import io
import math
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stdout
from fractions import Fraction
from functools import partial

from pjrplus.election import Election, ballots_of
from pjrplus.errors import InputError, InputWarning, located, missing_extra, unknown
from pjrplus.peers import abcvoting_profile

# In order of preference. abcvoting's own defaults are floats and a size-limited Gurobi.
ALGORITHMS = ("gmpy2-fractions", "standard", "nx-max-flow", "pulp-highs")
THIELE_PREFIXES = ("pav", "slav", "cc", "adams", "geom")
MAX_VOTERS = 1_000_000
# Loads can differ by 1/n^2, which must stay above HiGHS's tolerance.
MAX_MINIMAX_PHRAGMEN_VOTERS = 500
# Up to here Monroe's rules see every voter, so that even ties fall as for voters listed singly.
MAX_UNDIVIDED_MONROE_VOTERS = 1_000


def abcvoting_rule(rule_id: str) -> Callable[[Election, int], list[int]]:
    """The rule, on the best algorithm that it offers. This refuses every rule that cannot run."""
    not_installed = missing_extra(f"the rule {'abcvoting:' + rule_id!r}", "abcvoting")
    try:
        import pulp
        from abcvoting import abcrules, scores
    except ImportError:
        raise not_installed from None
    try:
        offered = abcrules.Rule(rule_id).algorithms
        if "geom" in rule_id:
            second_gain = scores.get_marginal_scorefct(rule_id[rule_id.index("geom") :])(2)
    except (ValueError, ZeroDivisionError):
        raise unknown("abcvoting rule", rule_id, abcrules.MAIN_RULE_IDS) from None
    if rule_id.startswith("geom") and not 0 < second_gain < 1:
        raise InputError(f"abcvoting's rule {rule_id!r} needs a base above 1, as in 'geom2'")
    if rule_id == "rsd":
        raise InputError("abcvoting's rule 'rsd' takes no seed, so its results would not repeat")
    usable = [algorithm for algorithm in ALGORITHMS if algorithm in offered]
    if not usable:
        raise InputError(f"abcvoting's rule {rule_id!r} runs only on Gurobi, which needs a licence")
    if usable[0] == "pulp-highs" and not (
        hasattr(pulp.LpProblem, "add_variable") and pulp.HiGHS().available()
    ):
        raise not_installed
    return partial(_elect, rule_id, usable[0])


def _elect(rule_id: str, algorithm: str, election: Election, k: int) -> list[int]:
    from unittest.mock import patch

    from abcvoting import abcrules, abcrules_pulp

    from pjrplus.rules.abcvoting.optimum import GaplessHighs, Highs, thiele_optimum

    # Some of its rules fail where no candidate is left to lose.
    if k == election.m:
        return list(range(k))
    # abcvoting prints its warnings.
    with located(f"rule 'abcvoting:{rule_id}'"), redirect_stdout(io.StringIO()):
        # Several of abcvoting's rules take no weights, so each ballot is repeated.
        rows = zip(ballots_of(election), _copies(rule_id, election, k), strict=True)
        repeated = ((ballot, 1) for (ballot, _), copies in rows for _ in range(copies))
        profile = abcvoting_profile(election.candidates, repeated)
        is_thiele = rule_id.startswith(THIELE_PREFIXES)
        solver = Highs if is_thiele else GaplessHighs
        try:
            # abcvoting has no parameter for the solver's options.
            with patch.object(abcrules_pulp, "get_solver", lambda _: solver(msg=False)):
                winners = abcrules.compute(rule_id, profile, k, algorithm=algorithm, resolute=True)
        except (ValueError, RuntimeError, ArithmeticError, LookupError) as error:
            raise InputError(f"abcvoting failed: {' '.join(str(error).split())}") from error
        committee = [int(column) for column in winners[0]]
        if not is_thiele:
            return committee
        ballots = Counter(frozenset(voter.approved) for voter in profile)
        return thiele_optimum(ballots, election.m, _gains(rule_id, len(profile), k), committee)


def _copies(rule_id: str, election: Election, k: int) -> list[int]:
    """The weights, divided by as much as leaves the rule's winners unchanged."""
    weights = election.weights.tolist()
    divisor = math.gcd(*weights)
    if rule_id.endswith("monroe"):
        # These round n/k, so the weights are divided only while it stays a whole number.
        divisible = election.n % k == 0 and election.n > MAX_UNDIVIDED_MONROE_VOTERS
        divisor = math.gcd(divisor, election.n // k) if divisible else 1
    if election.n // divisor > MAX_VOTERS:
        raise InputError(f"it needs a ballot for each unit of weight, and takes {MAX_VOTERS:,}")
    if rule_id == "minimaxphragmen" and election.n // divisor > MAX_MINIMAX_PHRAGMEN_VOTERS:
        caution = f"above {MAX_MINIMAX_PHRAGMEN_VOTERS} voters, HiGHS cannot assure an optimum"
        warnings.warn(f"rule 'abcvoting:{rule_id}': {caution}", InputWarning, stacklevel=4)
    return [weight // divisor for weight in weights]


def _gains(rule_id: str, n: int, k: int) -> list[Fraction]:
    """What a voter's first, second, ... k-th seat adds to a Thiele score."""
    from abcvoting.scores import get_marginal_scorefct

    gains = [Fraction(str(get_marginal_scorefct(rule_id)(seat))) for seat in range(1, k + 1)]
    if rule_id == "adams":
        # One more voter with a seat outweighs all later seats together.
        gains[0] = Fraction(n * k)
    return gains
