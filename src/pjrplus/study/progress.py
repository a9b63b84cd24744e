"""A job's log, and its progress lines."""

import logging
import os
import time
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import TypeVar

from pjrplus.text import printable

Item = TypeVar("Item")

PROGRESS_SECONDS = 10
log = logging.getLogger("pjrplus")


def _with_printable_names(record: logging.LogRecord) -> bool:
    """Before a job's log has started, and in `run_study`, Python's own handler prints a warning."""
    if record.levelno == logging.WARNING:
        record.msg, record.args = printable(record.getMessage()), ()
    return True


log.addFilter(_with_printable_names)


class _SharedTerminal(logging.Handler):
    """Parallel jobs share the terminal, so each line names its job, and goes out in one write."""

    def emit(self, record: logging.LogRecord) -> None:
        lines = (f"[{self.name}] {printable(line)}\n" for line in self.format(record).split("\n"))
        os.write(2, "".join(lines).encode())


def start_log(path: str) -> None:
    terminal = _SharedTerminal()
    terminal.name = Path(path).with_suffix("").as_posix().rpartition("logs/")[2]
    log.handlers = [logging.FileHandler(path, "w", encoding="utf-8"), terminal]
    log.setLevel(logging.INFO)
    # A library may have given the root logger a handler, which would repeat each line.
    log.propagate = False


def progress(items: Collection[Item], what: str) -> Iterator[Item]:
    """Plain lines, since parallel jobs share a terminal and cluster jobs have none."""
    began = reported = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if (now := time.monotonic()) - reported >= PROGRESS_SECONDS:
            log.info("%s: %d of %d after %.0f s", what, done, len(items), now - began)
            reported = now
