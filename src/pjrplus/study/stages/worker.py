"""Calls with a time limit. They run in a child process, as compiled code ignores signals."""

import ctypes
import gc
import math
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from multiprocessing.context import ForkProcess
from typing import Any

import psutil

from pjrplus.errors import InputError

# A child whose parent was killed ends itself this long after its limit.
ORPHAN_SECONDS = 5
PR_SET_CHILD_SUBREAPER = 36


class Worker(AbstractContextManager["Worker"]):
    """The child is forked, so it starts at once and has all that the parent has compiled."""

    def __init__(self) -> None:
        self._child: tuple[ForkProcess, Connection] | None = None
        self._shared: Any = None

    def __exit__(self, *_: object) -> None:
        self._stop()

    def call(
        self, limit: float, function: Callable[..., Any], *arguments: Any, shared: Any = None
    ) -> Any:
        """The function's result, or `TimeoutError` after `limit` seconds.

        `shared` goes before the arguments, and is sent only once for a run of calls.
        """
        pipe, is_new = self._start(), shared is not self._shared
        pipe.send((limit, function, arguments, is_new, shared if is_new else None))
        self._shared = shared
        if not pipe.poll(limit):
            self._stop()
            raise TimeoutError
        try:
            error, result = pipe.recv()
        except EOFError:
            self._stop()
            raise RuntimeError("the worker process died, perhaps for lack of memory") from None
        if error:
            raise error
        return result

    def _start(self) -> Connection:
        if self._child is None:
            ours, theirs = Pipe()
            self._child = ForkProcess(target=_serve, args=(theirs, ours)), ours
            self._child[0].start()
            theirs.close()
        return self._child[1]

    def _stop(self) -> None:
        if self._child is not None:
            process, pipe = self._child
            _kill_with_descendants(psutil.Process(process.pid))
            process.join()
            pipe.close()
            self._child = self._shared = None


def _kill_with_descendants(process: psutil.Process) -> None:
    """A group of its own would do that too, but would hide the child from Ctrl-C and a cluster."""
    family = [process]
    for member in family:
        with suppress(psutil.Error):
            # Once it is stopped, it starts no child that the search would miss.
            member.suspend()
            family += member.children()
    for member in family:
        with suppress(psutil.Error):
            member.kill()


def _serve(pipe: Connection, parents_end: Connection) -> None:
    parents_end.close()
    if sys.platform == "linux":
        # What a rule starts in the background then stays a descendant, though its shell has ended.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    # The collector would otherwise walk the parent's whole heap during timed calls.
    gc.freeze()
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    leading: list[Any] = []
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            limit, function, arguments, is_new, shared = pipe.recv()
            if is_new:
                leading = [] if shared is None else [shared]
            signal.alarm(math.ceil(limit) + ORPHAN_SECONDS)
            reply: tuple[Exception | None, Any]
            try:
                reply = None, function(*leading, *arguments)
            except InputError as error:
                reply = error, None
            except Exception:
                reply = RuntimeError(traceback.format_exc()), None
            signal.alarm(0)
            sys.stdout.flush()
            pipe.send(reply)
