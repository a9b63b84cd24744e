"""This code beside release 0.1.0, in turns, so that both meet the same noise."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import product
from statistics import geometric_mean, median
from typing import Any

from benchmarks.elections import MODELS, large_committees, polkadot_shaped, sampled
from benchmarks.measure import header, ms, row, target
from pjrplus import Election

RELEASE = "6c786e2"
# It answers each (ballots, function, arguments) with the seconds and the result.
SERVER = """
import pickle, sys, time, pjrplus
while sys.stdin.buffer.peek(1):
    ballots, name, arguments = pickle.load(sys.stdin.buffer)
    election = pjrplus.Election(*ballots)
    times = []
    while sum(times) < 0.01:
        began = time.perf_counter()
        answer = getattr(pjrplus, name)(election, **arguments)
        times.append(time.perf_counter() - began)
    pickle.dump((min(times), getattr(answer, "value", answer)), sys.stdout.buffer)
    sys.stdout.flush()
"""

Ask = Callable[..., tuple[float, Any]]


@contextmanager
def _server(environment: dict[str, str]) -> Iterator[Ask]:
    pipes = dict.fromkeys(["stdin", "stdout"], subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, "-c", SERVER], env=os.environ | environment, **pipes
    ) as p:

        def ask(e: Election, name: str, **arguments: Any) -> tuple[float, Any]:
            ballots = e.indptr, e.indices, e.weights, e.candidates, e.n, e.scale
            p.stdin.write(pickle.dumps((ballots, name, arguments), protocol=4))
            p.stdin.flush()
            return pickle.load(p.stdout)

        tiny = Election.from_ballots([[0, 2], [0, 2], [1, 2], [1]])
        ask(tiny, "threshold", committee=[0, 1])
        ask(tiny, "elect", k=2, rule="mes-phragmen", engine="fast")
        yield ask


def _race(both: tuple[Ask, Ask], label: str, *question: Any, **arguments: Any) -> float:
    turns: list[list[float]] = []
    while len(turns) < 3 or (len(turns) < 61 and sum(map(sum, turns)) < 2):
        (old, expected), (new, answer) = (ask(*question, **arguments) for ask in both)
        if answer != expected:
            raise AssertionError(f"{label}: the release gives {expected}, and this code {answer}")
        turns.append([old, new])
    ratio = median(old / new for old, new in turns)
    row(label, *(ms(median(times)) for times in zip(*turns, strict=True)), f"{ratio:.2f}")
    return ratio


def compare() -> None:
    """against release 0.1.0, which needs a clone with its history"""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "src"])
        subprocess.run(["tar", "-xC", folder], input=archive, check=True)
        with _server({"PYTHONPATH": f"{folder}/src"}) as old, _server({}) as new:
            header("work", "release, ms", "now, ms", "ratio")
            cells = {f"{m}, n = {n:,}": sampled(m, n) for n, m in product((1_000, 10_000), MODELS)}
            small, large = (
                [
                    _race((old, new), f"tau, {key}", e, "threshold", committee=w)
                    for key, (e, w) in cases.items()
                ]
                for cases in (cells, large_committees())
            )
            election = polkadot_shaped(stakes=True)[0]
            shares = [
                _race(
                    (old, new),
                    f"{rule}, Polkadot",
                    election,
                    "elect",
                    k=300,
                    rule=rule,
                    engine="fast",
                )
                for rule in ("mes-av", "mes-phragmen")
            ]
    print()
    target("geometric mean of the ten cells", geometric_mean(small), at_least=2)
    target("lowest ratio at large k", min(large), at_least=4)
    target("lower ratio of equal shares", min(shares), at_least=10)
