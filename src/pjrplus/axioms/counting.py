"""JR and EJR+, by counting. JR is EJR+ at level 1 alone."""

from dataclasses import dataclass
from fractions import Fraction

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.results import Violation
from pjrplus.exact import widened
from pjrplus.solvers.jit import for_dtype
from pjrplus.solvers.levels import best_level


@dataclass(frozen=True)
class Counting:
    all_levels: bool

    def strongest(self, instance: Instance) -> Violation | None:
        election = instance.election
        weights = widened(election.weights, instance.n * instance.k)
        levels = instance.k if self.all_levels else 1
        candidate, level, rows = for_dtype(best_level, weights)(
            election.indptr, election.indices, weights, instance.seat_of, levels
        )
        return instance.violation(candidate, rows, level) if candidate >= 0 else None

    def reaching(self, instance: Instance, ratio: Fraction) -> Violation | None:
        group = self.strongest(instance)
        return group if group and group.size >= ratio * group.level else None
