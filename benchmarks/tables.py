"""The table reader's growth."""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from timeit import timeit

import numpy as np
import pandas as pd

from benchmarks.measure import header, ms, row, target
from pjrplus.formats import read_file

NAMES = np.array(["Ash", "Birch", "Cedar", "Elm", "Fir", "Gum", "Hazel", "Ivy"])
HEADERS = {
    "matrix": ",".join(NAMES),
    "choices": "choices",
    "slots": "Choice 1,Choice 2,Choice 3",
    "long": "candidate",
}
# Arrow's memory is not traced, so its own count is added.
PEAK = """
import sys, tracemalloc, pyarrow, pyarrow.compute, pyarrow.csv, pandas, pjrplus.formats
tracemalloc.start()
pjrplus.formats.read_file(sys.argv[1])
print((tracemalloc.get_traced_memory()[1] + pyarrow.default_memory_pool().max_memory()) / 1e6)
"""


def _lines(layout: str, count: int) -> Iterator[str]:
    yield f"voter,{HEADERS[layout]}"
    picks = np.random.default_rng(1).random((count, len(NAMES))).argsort()
    for at, (own, names) in enumerate(
        zip(picks.tolist(), NAMES[picks[:, :3]].tolist(), strict=True)
    ):
        marks = ",".join("01"[place < 3] for place in own)
        cells = {"matrix": marks, "choices": ";".join(names), "slots": ",".join(names)}
        yield f"v{at // 3},{names[0]}" if layout == "long" else f"v{at},{cells[layout]}"


def matrix() -> None:
    """a clean 0/1 matrix, beside pandas.read_csv; medians of five turns"""
    header("rows", "candidates", "ids", "pandas, ms", "pjrplus, ms", "ratio", "peak, MB")
    times, peaks, ratios = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix.csv"
        for n, m, ids in (
            (50_000, 20, True),
            (500_000, 20, True),
            (500_000, 20, False),
            (500_000, 8, True),
        ):
            frame = pd.DataFrame((np.random.default_rng(1).random((n, m)) < 0.3).astype(np.int8))
            frame = frame.add_prefix("c").rename(index="v{}".format)
            frame.to_csv(path, index=ids, index_label="voter")
            turns = [
                [timeit(partial(read, path), number=1) for read in (pd.read_csv, read_file)]
                for _ in range(5)
            ]
            peer, ours = np.median(turns, axis=0)
            peak = float(subprocess.check_output([sys.executable, "-c", PEAK, path]))
            times, peaks, ratios = [*times, ours], [*peaks, peak], [*ratios, ours / peer]
            row(
                f"{n:,}",
                m,
                "yes" if ids else "no",
                ms(peer),
                ms(ours),
                f"{ratios[-1]:.1f}",
                f"{peak:.0f}",
            )
    print()
    target("largest ratio at 500,000 rows", max(ratios[1:]), at_most=3)
    target("growth in time for ten times the rows", times[1] / times[0], at_most=13)
    target("growth in memory", peaks[1] / peaks[0], at_most=13)


def growth() -> None:
    """reading 100,000 and 1,000,000 rows"""
    header("layout", "seconds", "growth", "peak, MB", "growth")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for layout in HEADERS:
            times, peaks = [], []
            for count in (100_000, 1_000_000):
                path.write_text("\n".join(_lines(layout, count)) + "\n")
                began = time.perf_counter()
                read_file(path, layout=layout)
                times.append(time.perf_counter() - began)
                tracemalloc.start()
                read_file(path, layout=layout)
                peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
                tracemalloc.stop()
            ratios += [times[1] / times[0], peaks[1] / peaks[0]]
            row(
                layout,
                f"{times[1]:.1f}",
                f"{ratios[-2]:.1f}",
                f"{peaks[1]:.0f}",
                f"{ratios[-1]:.1f}",
            )
    print()
    target("largest growth", max(ratios), at_most=13)
