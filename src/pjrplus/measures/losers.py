"""How many losers have a claim of 1 or more."""

from fractions import Fraction
from functools import partial

from pjrplus.axioms.by_loser import claims_above
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.breakpoints import round_down


def _violations(axiom: str, instance: Instance) -> int:
    quota = Fraction(instance.n, instance.budget)
    just_below = round_down(quota, instance.n, instance.top_level, strictly=True)
    return len(claims_above(instance, axiom, just_below))


jr, pjr_plus, ejr_plus = (partial(_violations, axiom) for axiom in ("jr", "pjr+", "ejr+"))
