"""What is known of an axiom whose solver ran out of time."""

from fractions import Fraction
from typing import NamedTuple

from pjrplus.axioms.clock import OutOfTime
from pjrplus.axioms.counting import EJR_PLUS, JR
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.breakpoints import round_down
from pjrplus.axioms.results import Proposal, Violation
from pjrplus.axioms.support import Support
from pjrplus.axioms.table import AXIOMS, weaker_than
from pjrplus.errors import TimeLimitError
from pjrplus.exact import with_decimal


class Bounds(NamedTuple):
    """On the largest ratio. The witness has the lower one, and is None if that is 0."""

    witness: Proposal | None
    lower: Fraction
    upper: Fraction

    def error(self, axiom: str, time_limit: float | None, per_level: Fraction) -> TimeLimitError:
        taus = self.lower / per_level, self.upper / per_level
        span = " to ".join(map(with_decimal, taus))
        message = f"{axiom} passed the time limit of {time_limit} s; tau lies from {span}"
        return TimeLimitError(message, *taus)


def bounds_after(late: OutOfTime, instance: Instance, axiom: str) -> Bounds:
    """The solver's own bounds, bettered by what a few passes over the ballots show."""
    counted, upper, fractional = None, late.upper, AXIOMS[axiom].fractional
    if instance.clock.allows(len(instance.election.indices)):
        counted = (EJR_PLUS if fractional else JR).strongest(instance)
        if upper is None and axiom in weaker_than("ejr+"):
            upper = _ratio(EJR_PLUS.strongest(instance))
    witness = max(late.best, _as_proposal(counted) if counted else None, key=_ratio)
    if upper is None:
        upper = Support(instance).bound_for_one_more()
    if not fractional:
        # Whole voters propose at most k whole candidates.
        upper = Fraction(*round_down(upper, instance.n, instance.k))
    return Bounds(witness, _ratio(witness), upper)


def _ratio(group: Violation | None) -> Fraction:
    return Fraction(group.size) / group.level if group else Fraction(0)


def _as_proposal(group: Violation) -> Proposal:
    """The group puts its whole claim on its loser: one seat for JR, and its level for EJR+."""
    return Proposal(
        **vars(group),
        candidates=(group.candidate,),
        candidate_fractions=(group.level,),
        voter_fractions=(1,) * len(group.voters),
    )
