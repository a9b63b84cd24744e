"""The only way to and from parquet. Each file is marked with its format and its origin."""

import json
import platform
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from pjrplus.errors import InputError
from pjrplus.study.storage.files import FORMAT_VERSION, StrPath, check_version, written_whole

PACKAGES = (
    "pjrplus", "numpy", "scipy", "numba", "networkx", "ortools", "pabutools", "prefsampling",
    "abcvoting", "gmpy2", "pandas", "pyarrow", "matplotlib", "seaborn", "snakemake",
)  # fmt: skip

Row = dict[str, Any]
# By column, the values that mark a batch's rows as outdated.
Outdated = dict[str, list[str]]
Batches = dict[str, Outdated]  # by path


@cache
def package_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        for found in metadata.distributions(name=package):
            versions.setdefault(package, found.version)
    return versions


def write_parquet(
    path: StrPath, columns: Mapping[str, Any], groups: Iterable[list[Row]], config: str = ""
) -> None:
    """Stream `groups` to a file. Each that is not empty becomes one row group."""
    marks = {"format_version": str(FORMAT_VERSION), "versions": json.dumps(package_versions())}
    marks |= {"config": config} if config else {}
    schema = pa.schema(columns, metadata={f"pjrplus.{key}": marks[key] for key in marks})
    with written_whole(path) as draft:
        tables = (pa.Table.from_pylist(rows, schema) for rows in filter(None, groups))
        if rounded := _write(draft, schema, tables):
            _mark_nullable(draft, rounded)


def _write(path: Path, schema: Any, tables: Iterable[Any]) -> set[str]:
    """Return the integer columns that pandas would round: it opens one with a gap as floats."""
    integers = [field.name for field in schema if field.type == pa.int64()]
    gapped, huge = set(), set()
    with pq.ParquetWriter(path, schema, compression="zstd") as out:
        for table in tables:
            out.write_table(table, row_group_size=len(table))
            for name in integers:
                if table[name].null_count:
                    gapped.add(name)
                if (pc.max(pc.abs(table[name])).as_py() or 0) > 2**53:
                    huge.add(name)
    return gapped & huge


def _mark_nullable(path: Path, names: set[str]) -> None:
    """Rewrite the file with the metadata that makes pandas open these columns as `Int64`."""
    file = pq.ParquetFile(pa.BufferReader(path.read_bytes()))
    frame = file.schema_arrow.empty_table().to_pandas().astype(dict.fromkeys(names, "Int64"))
    marks = pa.Schema.from_pandas(frame, preserve_index=False).metadata
    schema = file.schema_arrow.with_metadata(file.schema_arrow.metadata | marks)
    _write(path, schema, map(file.read_row_group, range(file.num_row_groups)))


def open_parquet(path: StrPath) -> Any:
    try:
        file = pq.ParquetFile(path)
    except (OSError, pa.ArrowInvalid) as error:
        raise InputError(f"{path}: cannot read the file: {error}") from None
    marks = file.schema_arrow.metadata or {}
    check_version(path, marks.get(b"pjrplus.format_version", b"0").decode(errors="replace"))
    return file


def read_table(path: StrPath, columns: list[str] | None = None) -> Any:
    return open_parquet(path).read(columns, use_threads=False)


def read_rows(path: StrPath, columns: list[str] | None = None) -> list[Row]:
    return read_table(path, columns).to_pylist()


def read_current(path: StrPath, outdated: Outdated, columns: list[str] | None = None) -> Any:
    table = read_table(path, columns)
    for column, values in outdated.items():
        table = table.filter(~pc.field(column).isin(values))
    return table


def current_rows(batches: Batches, columns: list[str] | None = None) -> Iterator[Row]:
    for path, outdated in batches.items():
        yield from read_current(path, outdated, columns).to_pylist()


def read_frame(path: StrPath, columns: list[str] | None = None) -> Any:
    return read_table(path, columns).to_pandas()


@dataclass(frozen=True)
class Results:
    """A study's results folder. Each table in it carries the config, which is JSON."""

    folder: str
    config: str

    def table(self, name: str) -> Path:
        return Path(self.folder, "tables", f"{name}.parquet")

    def write(self, name: str, columns: Mapping[str, Any], groups: Iterable[list[Row]]) -> None:
        write_parquet(self.table(name), columns, groups, self.config)
