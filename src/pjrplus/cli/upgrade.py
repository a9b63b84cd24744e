"""`pjrplus upgrade`"""

from pathlib import Path
from typing import Annotated

import typer

from pjrplus.cli.terminal import show
from pjrplus.study.upgrade import upgrade_study


def upgrade(folder: Annotated[Path, typer.Argument(help="A folder from `pjrplus init`.")]) -> None:
    """Make a study folder of pjrplus 0.1 run the installed workflow. Your own files are kept."""
    for done in upgrade_study(folder):
        show([(done, "")])
