import time

import numpy as np
import pytest
from oracles import random_case

from pjrplus import find_violation
from pjrplus.study.stages.timing import timing_cases
from pjrplus.study.stages.worker import Worker


def test_timing_cases_are_what_they_are_called():
    rng = np.random.default_rng(1)
    for _ in range(100):
        election, committee = random_case(rng, 30, 9)
        if len(committee) < election.m:
            cases = timing_cases("e", election, len(committee))[:3]
            found = [find_violation(c.election, c.committee, alpha=c.alpha) for c in cases]
            assert list(map(bool, found)) == [False, True, False]
            assert [case.alpha < 1 for case in cases] == [False, False, True]


def test_the_worker_goes_on_after_a_timeout():
    with Worker() as worker:
        with pytest.raises(TimeoutError):
            worker.call(0.05, time.sleep, 600)
        assert worker.call(60, sum, [1, 2]) == 3
