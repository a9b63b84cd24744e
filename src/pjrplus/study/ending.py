"""What a run says last."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from pjrplus.errors import InputError
from pjrplus.study.storage.parquet import mark_of
from pjrplus.study.storage.tables import Results
from pjrplus.text import printable


def stale_files(
    results: Results, wanted: Iterable[str], tables_of: Mapping[str, list[str]]
) -> list[Path]:
    """The tables and plots that this config did not make. `tables_of` says what each plot shows."""
    folder, asked = Path(results.folder), set(map(Path, wanted))

    def is_current(path: Path) -> bool:
        if path not in asked or not path.exists():
            return False
        if path.suffix == ".parquet":
            try:
                return mark_of(path, "config") == results.config
            except InputError:
                return False
        # A LaTeX file is written just after the table of its name.
        sources = map(results.path, tables_of.get(path.stem, [path.stem]))
        drawn = path.stat().st_mtime_ns
        return all(is_current(table) and table.stat().st_mtime_ns <= drawn for table in sources)

    patterns = "tables/*.parquet", "*.tex", "plots/*.png", "plots/*.pdf"
    present = (path for pattern in patterns for path in sorted(folder.glob(pattern)))
    return [path for path in present if not is_current(path)]


def stale_note(stale: list[Path]) -> list[str]:
    if not stale:
        return []
    heading = "This config did not make these files, so do not read them as its results:"
    return [heading, *(f"  {printable(path.as_posix())}" for path in stale)]
