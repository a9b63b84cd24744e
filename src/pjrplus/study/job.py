"""What every pipeline job shares: its log, its progress lines and how it fails."""

import logging
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar

from threadpoolctl import threadpool_limits

from pjrplus.errors import InputError

Item = TypeVar("Item")

PROGRESS_SECONDS = 10
log = logging.getLogger("pjrplus")


class CheckFailed(RuntimeError):
    """The run has checked itself, and found a result that cannot be right."""


@contextmanager
def job(log_path: str) -> Iterator[None]:
    """Run on one thread, and log both to the file and to the terminal."""
    log.setLevel(logging.INFO)
    log.addHandler(logging.FileHandler(log_path, "w", encoding="utf-8"))
    log.addHandler(logging.StreamHandler())
    try:
        with threadpool_limits(1):
            yield
    except (InputError, CheckFailed) as error:
        log.error("error: %s", error)
        sys.exit(1)
    except Exception:
        log.exception("the job failed")
        sys.exit(1)


def progress(items: Collection[Item], what: str) -> Iterator[Item]:
    """Plain lines, since parallel jobs share a terminal and cluster jobs have none."""
    began = reported = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if (now := time.monotonic()) - reported >= PROGRESS_SECONDS:
            log.info("%s: %d of %d after %.0f s", what, done, len(items), now - began)
            reported = now
