"""Whole processes, with a warm compile cache."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.measure import DATA, target

WARSAW = DATA / "pabulib/Poland_Warszawa_2026.pb"
FIRST_ANSWER = (
    "import pjrplus as p; p.threshold(p.Election.from_ballots([[0, 2], [0, 2], [1, 2]]), [0, 1])"
)
PARSE = (
    "import sys, time; from pabutools.election import parse_pabulib; t = time.perf_counter(); "
    "parse_pabulib(sys.argv[1]); print(time.perf_counter() - t)"
)


def _run(*command: object) -> tuple[float, str]:
    began = time.perf_counter()
    output = subprocess.check_output(list(map(str, command)), text=True)
    return time.perf_counter() - began, output


def _median(*command: object) -> float:
    _run(*command)
    return statistics.median(_run(*command)[0] for _ in range(5))


def first_answer() -> None:
    """a new process, with a warm compile cache"""
    target("seconds to the first answer", _median(sys.executable, "-c", FIRST_ANSWER), at_most=2)
    if not WARSAW.exists():
        print(f"- `pjrplus check` is not measured: {WARSAW} is not here")
        return
    ours = _median(Path(sys.executable).with_name("pjrplus"), "check", WARSAW)
    peer = statistics.median(float(_run(sys.executable, "-c", PARSE, WARSAW)[1]) for _ in range(5))
    print(f"- `pjrplus check` on {WARSAW.name}: {ours:.2f} s; parse_pabulib alone: {peer:.2f} s")
    target("their ratio", ours / peer, at_most=2)
