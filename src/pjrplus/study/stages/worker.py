"""Calls with a time limit. They run in a child process, as compiled code ignores signals."""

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

from pjrplus.errors import InputError

# A child whose parent was killed ends itself this long after its limit.
ORPHAN_SECONDS = 5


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
            failure, result = pipe.recv()
        except EOFError:
            self._stop()
            raise RuntimeError("the worker process died, perhaps for lack of memory") from None
        if failure:
            raise failure(result)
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
            process.kill()
            process.join()
            pipe.close()
            self._child = self._shared = None


def _serve(pipe: Connection, parents_end: Connection) -> None:
    parents_end.close()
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
            reply: tuple[type[Exception] | None, Any]
            try:
                reply = None, function(*leading, *arguments)
            except InputError as error:
                reply = InputError, str(error)
            except Exception:
                reply = RuntimeError, traceback.format_exc()
            signal.alarm(0)
            sys.stdout.flush()
            pipe.send(reply)
