"""`pjrplus init`"""

from pathlib import Path
from typing import Annotated

import typer

from pjrplus.cli.terminal import show
from pjrplus.study.scaffold import write_study


def init(folder: Annotated[Path, typer.Argument(help="Made if it does not exist.")]) -> None:
    """Write a study folder that `snakemake --cores 8` runs. Nothing is overwritten."""
    write_study(folder)
    show([(f"Wrote {folder}. There, edit config/config.yaml and run: snakemake --cores 8", "")])
