"""`pjrplus init`: a study folder made of the repository's own workflow files."""

from pathlib import Path

from pjrplus.errors import InputError

PARTS = ("Snakefile", "environment.yml", "config", "workflow")


def write_study(target: Path) -> None:
    """Write nothing at all if any of the files is already there."""
    template = _template()
    files = [
        path.relative_to(template)
        for part in PARTS
        for path in [template / part, *sorted((template / part).rglob("*"))]
        if path.is_file() and "__pycache__" not in path.parts
    ]
    for file in files:
        if (target / file).exists() or (target / file).is_symlink():
            raise InputError(f"{target / file} already exists, so nothing was written")
    try:
        for file in files:
            (target / file).parent.mkdir(parents=True, exist_ok=True)
        for file in files:
            # Only the bytes: the installed copy's mode may be read-only.
            with (target / file).open("xb") as copy:
                copy.write((template / file).read_bytes())
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None


def _template() -> Path:
    """A wheel carries the files. An editable install runs from the clone that has them."""
    package = Path(__file__).resolve().parent
    return package / "template" if (package / "template").is_dir() else package.parents[1]
