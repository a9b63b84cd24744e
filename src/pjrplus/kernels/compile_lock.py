"""A lock on a kernel's cached code, which a dead or frozen holder cannot keep."""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

# No kernel takes this long to compile. If one does, a second process compiles it too.
ABANDONED_SECONDS = 60.0
# The wait between two looks at the lock's age, in which a new holder has time to date it.
LOOK_SECONDS = 0.25


@contextmanager
def compile_lock(path: Path) -> Iterator[None]:
    """Hold the lock if it can be had. A call must not fail or hang for the sake of a cache."""
    with ExitStack() as held:
        # filelock's `Timeout` is an `OSError` too.
        with suppress(OSError, NotImplementedError):
            _acquire(path, held)
            # With `flock` the file outlives its holders, so each dates it anew.
            os.utime(path)
        yield


def _acquire(path: Path, held: ExitStack) -> None:
    from filelock import FileLock, Timeout

    for _ in range(round(ABANDONED_SECONDS / LOOK_SECONDS)):
        with suppress(Timeout):
            held.enter_context(FileLock(path, timeout=LOOK_SECONDS))
            return
        if _is_abandoned(path):
            break
    # Removing the file spares every later run the wait.
    path.unlink(missing_ok=True)
    held.enter_context(FileLock(path, timeout=ABANDONED_SECONDS))


def _is_abandoned(path: Path) -> bool:
    """Without `flock`, only its age shows that a holder on another host has died."""
    try:
        age = time.time() - path.stat().st_mtime
    except FileNotFoundError:
        return False
    # That host's clock may run ahead of ours.
    return abs(age) > ABANDONED_SECONDS
