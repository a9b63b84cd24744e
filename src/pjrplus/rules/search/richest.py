"""The rules `welfare-AXIOM`: the outcome with the most welfare among those that satisfy it."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

from pjrplus.axioms import find_violation
from pjrplus.axioms.clock import OutOfTime
from pjrplus.election import Election
from pjrplus.rules.electing import Outcome, elect
from pjrplus.rules.search.base import STEPS


def richest(election: Election, k: int | None, axiom: str) -> Outcome:
    if not election.money:
        # In seats nothing has more welfare, or comes before it in a tie.
        most_approved = elect(election, k, "av")
        if not find_violation(election, most_approved, axiom):
            return Outcome(most_approved, proved=True)
    # OR-Tools takes half a second to import.
    from pjrplus.rules.search.knapsack import Knapsack

    search = Knapsack(election, k, axiom)
    search.most_steps = 2 * STEPS
    search.start()
    try:
        best = search.richest_below(Fraction(election.n, search.budget))
    except OutOfTime:
        return Outcome(search.labels(search.richest_known()), proved=False)
    with suppress(OutOfTime):
        best = search.first_of_its_equals(best)
    return Outcome(search.labels(best), proved=True)


jr, pjr_plus, ejr_plus = (partial(richest, axiom=axiom) for axiom in ("jr", "pjr+", "ejr+"))
