"""A batch's results, noted as they come, so that a killed job loses only its current call."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pjrplus.errors import CheckFailed
from pjrplus.study.progress import log
from pjrplus.study.storage.files import StrPath

# Called with a key, a function and its arguments, it gives the function's result, or the one noted
# under that key. Both must fit JSON.
Once = Callable[..., Any]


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
    with path.open("a", encoding="utf-8") as file:

        def once(key: Any, function: Callable[..., Any], *arguments: Any) -> Any:
            if (text := json.dumps(key)) in noted:
                return noted[text]
            result = function(*arguments)
            print("\n" + json.dumps({text: result}), end="", file=file, flush=True)
            return result

        try:
            yield once
        except CheckFailed:
            path.unlink()
            raise
    path.unlink()
