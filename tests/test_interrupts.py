"""Ctrl-C ends a call that HiGHS would keep for minutes."""

import signal
import subprocess
import sys
import time

import pytest

PROGRAM = """
import os, pjrplus
from pjrplus import interrupts
real = interrupts.interruptibly
interrupts.interruptibly = lambda *own: os.write(1, b"solving\\n") and real(*own)
election = pjrplus.sample("impartial", {n}, 100, seed=1, p=0.2)
pjrplus.{call}
"""


@pytest.mark.parametrize(
    ("n", "call"),
    [
        (8000, "threshold(election, election.candidates[:20], 'core+')"),
        (500, "elect(election, 20, 'abcvoting:pav')"),
    ],
)
def test_ctrl_c_ends_the_solver(n, call):
    command = [sys.executable, "-c", PROGRAM.format(n=n, call=call)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            time.sleep(1)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=15)[1]
        finally:
            child.kill()
