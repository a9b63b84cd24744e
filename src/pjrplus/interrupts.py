"""Let Ctrl-C through while a solver's compiled code runs."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")

LOOK_SECONDS = 0.1


def interruptibly(solve: Callable[[], Result], cancel: Callable[[], object] = object) -> Result:
    """Python handles a signal only between its own steps, so the solver gets another thread.

    A solver that has no `cancel` runs on in the background, until it ends or the program does.
    """
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(solve())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(LOOK_SECONDS)
    except BaseException:
        cancel()
        raise
    return outcome.result()
