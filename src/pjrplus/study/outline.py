"""The first import of the workflow that pjrplus 0.1 copied into each study folder."""

import shlex
from pathlib import Path
from typing import NoReturn

from pjrplus.errors import InputError


def Outline(_config: object, schema: Path, _results: object) -> NoReturn:
    """That workflow prints an `InputError` as one line, and stops."""
    folder = shlex.quote(str(Path(schema).parents[2]))
    raise InputError(f"this study folder is from pjrplus 0.1; run: pjrplus upgrade {folder}")
