"""The appendix's theorem: tau is k/n times the largest last breakpoint over the voter sets."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial

from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.flows import rising_flow
from pjrplus.axioms.pjr_plus.voter_sets import VoterSets
from pjrplus.axioms.results import Violation
from pjrplus.exact import Array

Breakpoint = tuple[Fraction, int, Array]


def reaching(instance: Instance, ratio: Fraction) -> Violation | None:
    sets = VoterSets(instance)
    choices = sets.whole() if ratio >= Fraction(instance.n, instance.k) else sets.restricted()
    return _witness(sets, next(_last_breakpoints(sets, choices, ratio), None))


def strongest(instance: Instance) -> Violation | None:
    sets = VoterSets(instance)
    fails_at_one = any(_last_breakpoints(sets, sets.whole(), Fraction(instance.n, instance.k)))
    choices = sets.whole() if fails_at_one else sets.restricted()
    found = _last_breakpoints(sets, choices, Fraction(0))
    return _witness(sets, max(found, key=lambda point: point[0], default=None))


def _last_breakpoints(
    sets: VoterSets, choices: Iterable[tuple[int, Array]], at_least: Fraction
) -> Iterator[Breakpoint]:
    """(lambda_U, candidate, group) for each voter set whose lambda_U is `at_least` or more."""
    solve = partial(rising_flow.last_breakpoint, at_least=at_least)
    for candidate, rows in choices:
        total = sets.weight(rows)
        if total == 0 or total < at_least:
            continue
        ratio, group, cuts = sets.metered(rows, total, rising_flow.build, solve)
        sets.instance.effort.solves += cuts
        if group is not None:
            yield ratio, candidate, rows[group]


def _witness(sets: VoterSets, point: Breakpoint | None) -> Violation | None:
    if point is None:
        return None
    ratio, candidate, rows = point
    return sets.instance.violation(candidate, rows, int(sets.weight(rows) / ratio))
