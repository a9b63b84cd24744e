"""A job's log, and its progress lines."""

import logging
import time
from collections.abc import Collection, Iterator
from typing import TypeVar

Item = TypeVar("Item")

PROGRESS_SECONDS = 10
log = logging.getLogger("pjrplus")


def progress(items: Collection[Item], what: str) -> Iterator[Item]:
    """Plain lines, since parallel jobs share a terminal and cluster jobs have none."""
    began = reported = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if (now := time.monotonic()) - reported >= PROGRESS_SECONDS:
            log.info("%s: %d of %d after %.0f s", what, done, len(items), now - began)
            reported = now
