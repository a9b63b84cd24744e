from fractions import Fraction

import numpy as np
import pytest
from oracles import huge_weights, random_budget, random_case, small_weights

from pjrplus import threshold
from pjrplus.axioms import AXIOMS
from pjrplus.axioms.instance import Instance

CASES = [(name, random_case) for name in AXIOMS]
CASES += [(name, random_budget) for name in AXIOMS if AXIOMS[name].takes_costs]


@pytest.mark.parametrize(("axiom", "draw"), CASES)
def test_the_rivals_reach_tau_and_never_pass_it(axiom, draw):
    rng, entry = np.random.default_rng(1), AXIOMS[axiom]
    for weights in [None, small_weights, huge_weights] * (6 if entry.fractional else 25):
        instance = Instance(*(case := draw(rng, 12, 7, weights=weights)))
        ratio = threshold(*case, axiom).value * instance.n / instance.budget
        assert all(rival <= ratio for rival in entry.rivals(instance, ratio))
        low = ratio * Fraction(999, 1000)
        assert not ratio or any(rival > low for rival in entry.rivals(instance, low))
