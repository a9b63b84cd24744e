"""What every command shares: printing users' text safely, and the exit codes."""

import os
import sys
import traceback
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TextIO

import typer
from rich.console import Console
from rich.text import Text

from pjrplus.errors import InputError, OwnCodeError
from pjrplus.report.blocks import Line
from pjrplus.text import printable

AXIOM_FAILS, BAD_INPUT, FAULT = 1, 2, 3


def show(lines: Iterable[Line], stderr: bool = False) -> None:
    """Names stay text: no markup, no emoji codes, and no control characters for the terminal."""
    stream = sys.stderr if stderr else sys.stdout
    console, encoding = Console(file=stream, soft_wrap=True), stream.encoding or "utf-8"
    with console.capture() as rendered:
        for line, style in lines:
            text = printable(line)
            console.print(Text(text.encode(encoding, "backslashreplace").decode(encoding), style))
    write(rendered.get(), stream)


def write(text: str, stream: TextIO) -> None:
    try:
        print(text, end="", file=stream, flush=True)
    except BrokenPipeError:
        # A reader that left early must not turn into exit code 1, which is a verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def with_exit_codes(command: Callable[..., None]) -> Callable[..., None]:
    """Python exits 1 on any exception, and here that code is a verdict."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        try:
            command(**arguments)
        except typer.Exit:
            raise
        except InputError as error:
            trace = error.trace if isinstance(error, OwnCodeError) else ""
            lines = [(line, "") for line in trace.splitlines()]
            show([*lines, (f"error: {error}", "red")], stderr=True)
            raise typer.Exit(BAD_INPUT) from None
        except (Exception, SystemExit):
            show([(line, "") for line in traceback.format_exc().splitlines()], stderr=True)
            raise typer.Exit(FAULT) from None

    return guarded
