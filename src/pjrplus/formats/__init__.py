"""Election files: Pabulib, PrefLib, abcvoting, CSV and TSV."""

import inspect
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pjrplus.election import Election
from pjrplus.errors import InputError, InputWarning, located, unknown
from pjrplus.formats.abc_yaml import read_abc_yaml
from pjrplus.formats.options import NAMES, OPTIONS
from pjrplus.formats.pabulib import read_pabulib
from pjrplus.formats.preflib import read_preflib
from pjrplus.formats.source import ElectionFile, Source
from pjrplus.formats.tables.spreadsheet import read_spreadsheet

READERS: dict[str, Callable[..., ElectionFile]] = {
    ".pb": read_pabulib,
    ".cat": read_preflib,
    ".yaml": read_abc_yaml,
    ".yml": read_abc_yaml,
    ".csv": read_spreadsheet,
    ".tsv": read_spreadsheet,
    # Excel saves "Unicode text" and "tab delimited" under this name.
    ".txt": read_spreadsheet,
}


def read_election(path: str | os.PathLike[str], **options: Any) -> Election:
    """Read a file by its extension. Labels are the file's ids, as strings.

    docs/files.md lists the options. Whatever was assumed or skipped is an `InputWarning`.
    """
    file = read_file(path, **options)
    for note in file.notes:
        warnings.warn(f"{path}: {note}", InputWarning, stacklevel=2)
    return file.election


def read_file(
    path: str | os.PathLike[str], encoding: str | None = None, **options: Any
) -> ElectionFile:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r}")
    path = Path(path)
    with located(path):
        reader = READERS.get(path.suffix.lower())
        if reader is None:
            raise unknown("file type", path.suffix, READERS)
        allowed = ["encoding", *list(inspect.signature(reader).parameters)[1:]]
        options = {name: value for name, value in options.items() if value is not None}
        for name in sorted(options.keys() - allowed):
            raise unknown(f"option for a {path.suffix} file,", name, allowed)
        for name, value in options.items():
            if not isinstance(value, OPTIONS[name].kind.types):
                raise InputError(f"the option {name} cannot be {value!r}")
            if OPTIONS[name].kind is NAMES:
                options[name] = list(map(str, [value] if isinstance(value, str | int) else value))
        return reader(Source(path, encoding), **options)
