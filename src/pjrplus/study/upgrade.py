"""Turn a folder of pjrplus 0.1, which holds a copy of the workflow, into one that includes it."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from pjrplus.errors import InputError
from pjrplus.study.design.template import WORKFLOW_MARKS
from pjrplus.study.scaffold import SNAKEFILE, settings_files
from pjrplus.study.storage.files import written_whole

# The digest of each file of that copy, by which an edit is seen.
COPIED = Path(__file__).with_name("copied_by_0_1.json")
OLD_ENTRY = b"workflow/rules/common.smk"
SCRIPTS = ("sample", "elect", "thresholds", "timings")


def upgrade_study(folder: Path) -> Iterator[str]:
    """Yield a sentence for each thing done. The Snakefile goes last, so a cut run can resume."""
    snakefile = folder / "Snakefile"
    try:
        text = snakefile.read_bytes() if snakefile.is_file() else b""
        if not any(entry in text for entry in (OLD_ENTRY, *WORKFLOW_MARKS)):
            raise InputError(f"{folder} is no study folder: it has no Snakefile of pjrplus")
        _forget_scripts(folder)
        if OLD_ENTRY in text:
            digests = json.loads(COPIED.read_text(encoding="utf-8"))
            released_snakefile = digests.pop("Snakefile")
            yield from _remove_copy(folder, digests)
            yield from _add_settings(folder)
            yield from _replace_snakefile(snakefile, released_snakefile)
    except OSError as error:
        raise InputError(f"cannot upgrade {error.filename}: {error.strerror}") from None
    yield f"{folder} is up to date. Its config and results are as they were."


def _digest(content: bytes) -> str:
    # Git may have changed the line ends, which is no edit.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _forget_scripts(folder: Path) -> None:
    """Snakemake would rerun, and so retime, each batch that it remembers an old script making."""
    for file in folder.glob(".snakemake/metadata/*"):
        content = file.read_text("utf-8", "replace") if file.is_file() else ""
        if '"results/logs/' in content and any(f"/{name}.py" in content for name in SCRIPTS):
            file.unlink()


def _remove_copy(folder: Path, digests: dict[str, str]) -> Iterator[str]:
    present = [name for name in digests if (folder / name).is_file()]
    edited = [name for name in present if _digest((folder / name).read_bytes()) != digests[name]]
    for name in set(present) - set(edited):
        (folder / name).unlink()
        with suppress(OSError):
            (folder / name).parent.rmdir()
    yield f"Removed {len(present) - len(edited)} unedited files of the copied workflow."
    for name in edited:
        yield f"Kept {name}, which you edited. The workflow no longer uses it."


def _add_settings(folder: Path) -> Iterator[str]:
    for name, content in settings_files().items():
        if not (folder / name).exists():
            with written_whole(folder / name) as draft:
                draft.write_bytes(content)
            yield f"Added {name}."


def _replace_snakefile(path: Path, released: str) -> Iterator[str]:
    """Rules that were added below the released text move to the new Snakefile."""
    lines = path.read_bytes().splitlines(keepends=True)
    ends = (end for end in range(len(lines) + 1) if _digest(b"".join(lines[:end])) == released)
    end = next(ends, None)
    added = b"" if end is None else b"".join(lines[end:])
    if end is None or added:
        copies = (path.with_name(f"Snakefile.old{number or ''}") for number in count())
        kept = next(copy for copy in copies if not copy.exists())
        kept.write_bytes(b"".join(lines))
        sequel = "Your added rules are in the new one." if added else "Copy your own rules from it."
        yield f"Kept your edited Snakefile as {kept.name}. {sequel}"
    with written_whole(path) as draft:
        draft.write_bytes(SNAKEFILE + added)
    yield "Wrote a Snakefile that runs the installed workflow."
