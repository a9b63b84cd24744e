"""What all stored files share: they are written whole or not at all, and have a format version."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pjrplus.errors import InputError

StrPath = str | os.PathLike[str]

# A new column is no new version: where a file lacks it, it reads as empty.
FORMAT_VERSION = 1


def check_version(path: StrPath, version: object) -> None:
    if str(version) != str(FORMAT_VERSION):
        raise InputError(f"{path}: format version {version}; this pjrplus reads {FORMAT_VERSION}")


@contextmanager
def written_whole(path: StrPath) -> Iterator[Path]:
    """Yield a hidden draft, which takes the name `path` only once it is complete."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield draft
        with draft.open("rb") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
