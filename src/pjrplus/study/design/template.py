"""Where the workflow and the configs are that come with pjrplus."""

from collections.abc import Iterable
from pathlib import Path

# A study folder's Snakefile has one of these.
WORKFLOW_MARKS = (b"workflow_file", b"study.smk")


def template() -> Path:
    """A wheel carries the files. An editable install runs from the clone that has them."""
    package = Path(__file__).resolve().parents[2]
    return package / "template" if (package / "template").is_dir() else package.parents[1]


def default_config(folders: Iterable[Path]) -> Path:
    """That of the first study folder among these, or else the one that comes with pjrplus."""
    for folder in folders:
        snakefile, config = folder / "Snakefile", folder / "config" / "config.yaml"
        text = snakefile.read_bytes() if snakefile.is_file() else b""
        if config.is_file() and any(mark in text for mark in WORKFLOW_MARKS):
            return config
    return template() / "config" / "config.yaml"
