"""Write outputs whole or not at all, and mark each with its format and origin."""

import json
import os
import platform
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from pjrplus.errors import InputError

FORMAT_VERSION = 1
PACKAGES = (
    "pjrplus", "numpy", "scipy", "numba", "networkx", "ortools", "pabutools", "prefsampling",
    "abcvoting", "gmpy2", "pandas", "pyarrow", "matplotlib", "seaborn", "snakemake",
)  # fmt: skip

StrPath = str | os.PathLike[str]
Record = dict[str, Any]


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


@cache
def package_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        for found in metadata.distributions(name=package):
            versions.setdefault(package, found.version)
    return versions


def write_parquet(
    path: StrPath,
    columns: Mapping[str, Any],
    groups: Iterable[list[Record]],
    config: str | None = None,
) -> None:
    """Stream `groups` to a file. Each that is not empty becomes one row group."""
    marks = {"format_version": str(FORMAT_VERSION), "versions": json.dumps(package_versions())}
    marks |= {"config": config} if config else {}
    schema = pa.schema(columns, metadata={f"pjrplus.{key}": marks[key] for key in marks})
    with written_whole(path) as draft, pq.ParquetWriter(draft, schema, compression="zstd") as out:
        for rows in filter(None, groups):
            out.write_table(pa.Table.from_pylist(rows, schema), row_group_size=len(rows))


def open_parquet(path: StrPath) -> Any:
    try:
        file = pq.ParquetFile(path)
    except (OSError, pa.ArrowInvalid) as error:
        raise InputError(f"{path}: cannot read the file: {error}") from None
    version = int((file.schema_arrow.metadata or {}).get(b"pjrplus.format_version", 0))
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format version {version}; this pjrplus reads {FORMAT_VERSION}")
    return file


def read_records(path: StrPath, columns: list[str] | None = None) -> list[Record]:
    return open_parquet(path).read(columns, use_threads=False).to_pylist()
