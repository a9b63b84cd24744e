"""Whether a stored election is still what its file, or the user's own model, gives.

An id names a file's bytes, so it cannot show that the reader was corrected. After an upgrade each
such election is loaded once more, and only one that has changed loses its rows.
"""

import hashlib
from collections.abc import Container
from dataclasses import replace
from functools import cache
from pathlib import Path

from pjrplus import __version__, formats
from pjrplus.errors import InputError
from pjrplus.models import sample_election
from pjrplus.plugins import is_plugin
from pjrplus.study.design.batches import SampleBatch
from pjrplus.study.design.grid import FILE, Cell
from pjrplus.study.progress import log
from pjrplus.study.storage.ballots import BallotFile, Reload, read_reloads, write_reloads

# Release 0.2 dropped the costs of a model's elections in silence.
PLUGIN_LOADER = "2"


def loader_version(cell: Cell) -> str:
    """Empty for a built-in model, whose version is part of the id."""
    return _reader_version() if cell.model == FILE else PLUGIN_LOADER * is_plugin(cell.model)


@cache
def _reader_version() -> str:
    sources = (path.read_bytes() for path in sorted(Path(formats.__file__).parent.rglob("*.py")))
    return f"{__version__}-{hashlib.sha256(b''.join(sources)).hexdigest()[:12]}"


def confirmed(batch: SampleBatch, output: Path, wanted: Container[str]) -> SampleBatch:
    """The batch, with today's loader version for each election that loads as it was stored."""
    if not output.exists():
        return batch
    reloads = read_reloads(output)
    due = [
        name
        for name, (cell, _) in batch.elections.items()
        if name in wanted
        and reloads.get(name, [batch.loaders.get(name, "")])[0] != loader_version(cell)
    ]
    if due:
        log.warning("pjrplus has changed, so %d stored elections are compared anew", len(due))
        stored = BallotFile(output)
        for name in due:
            cell, sample = batch.elections[name]
            reloads[name] = _reload(stored, name, cell, sample)
        write_reloads(output, reloads)
    unchanged = {name: reload.version for name, reload in reloads.items() if reload.same}
    return replace(batch, loaders=batch.loaders | unchanged)


def _reload(stored: BallotFile, name: str, cell: Cell, sample: int) -> Reload:
    changed = Reload(loader_version(cell), False, {})
    if name not in stored.position:
        return changed
    if cell.model != FILE:
        new = sample_election(cell.model, cell.parameters, cell.n, cell.m, cell.seed(sample))
    else:
        try:
            new = formats.read_file(cell.source, **cell.options)
        except InputError:
            return changed
    old = stored.election(name)
    same_names = not stored.has_names or all(new.names[c] == old.names[c] for c in new.candidates)
    same = new == old and new.recorded == old.recorded and same_names
    return Reload(changed.version, same, new.origin.names)
