"""A new study folder: the settings that a user edits, and a Snakefile that runs the workflow."""

from pathlib import Path

from pjrplus.errors import InputError
from pjrplus.study.design.template import template

SNAKEFILE = b"""import pjrplus


configfile: f"{workflow.basedir}/config/config.yaml"


include: pjrplus.workflow_file()


rule all:
    input:
        rules.study.input,


# Add your own rules below. They can read the tables, such as results/tables/thresholds.parquet.
"""


def workflow_file() -> str:
    """Find the installed workflow, for a Snakefile's ``include: pjrplus.workflow_file()``.

    Returns:
        Its path, as a string.

    Example:
        >>> workflow_file().endswith("study.smk")
        True
    """
    return str(template() / "workflow" / "study.smk")


def settings_files() -> dict[str, bytes]:
    """The configs and the cluster profile, by their paths in a study folder."""
    root = template()
    paths = [*root.glob("config/*.*"), *root.glob("workflow/profiles/*/*.yaml")]
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in sorted(paths)}


def write_study(target: Path) -> None:
    """Write nothing at all if any of the files is already there."""
    named = {"Snakefile": SNAKEFILE} | settings_files()
    files = {target / name: content for name, content in named.items()}
    for path in files:
        if path.exists() or path.is_symlink():
            raise InputError(f"{path} already exists, so nothing was written")
    try:
        for path in files:
            path.parent.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
