"""A batch's results, noted as they come, so that a killed job loses only its current call."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pjrplus.errors import CheckFailed
from pjrplus.study.progress import log
from pjrplus.study.stages.stage import Once
from pjrplus.study.storage.files import StrPath


def drop_journals(results: StrPath) -> None:
    for path in Path(results).glob("*/.*.journal"):
        path.unlink()


@contextmanager
def journal(output: StrPath) -> Iterator[Once]:
    """The notes lie in a hidden file beside the output, until that is written."""
    path, noted = Path(output).with_name(f".{Path(output).name}.journal"), dict[str, Any]()
    path.parent.mkdir(parents=True, exist_ok=True)
    for line in path.read_bytes().splitlines() if path.exists() else ():
        # A kill may have cut a line short.
        with suppress(ValueError):
            noted |= json.loads(line)
    if noted:
        log.info("going on after %d finished calls", len(noted))
    with path.open("ab", buffering=0) as file:

        def once(key: Any, function: Callable[..., Any], *arguments: Any) -> Any:
            if (text := json.dumps(key)) in noted:
                return noted[text]
            result = function(*arguments)
            file.write(b"\n" + json.dumps({text: result}).encode())
            return result

        try:
            yield once
        except CheckFailed:
            path.unlink()
            raise
    path.unlink()
