"""The command `pjrplus`."""

from typing import Annotated

import typer

from pjrplus import __version__
from pjrplus.cli.check import check
from pjrplus.cli.init import init
from pjrplus.cli.show import show
from pjrplus.cli.terminal import with_exit_codes
from pjrplus.cli.upgrade import upgrade

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (check, show, init, upgrade):
    app.command()(with_exit_codes(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"pjrplus {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact verdicts and thresholds of proportionality, for committees and budgets."""
