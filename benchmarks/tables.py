"""The table reader's growth."""

import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import header, row, target
from pjrplus.formats import read_file

NAMES = np.array(["Ash", "Birch", "Cedar", "Elm", "Fir", "Gum", "Hazel", "Ivy"])
HEADERS = {
    "matrix": ",".join(NAMES),
    "choices": "choices",
    "slots": "Choice 1,Choice 2,Choice 3",
    "long": "candidate",
}


def _lines(layout: str, count: int) -> Iterator[str]:
    yield f"voter,{HEADERS[layout]}"
    picks = np.random.default_rng(1).random((count, len(NAMES))).argsort()
    for at, (own, names) in enumerate(
        zip(picks.tolist(), NAMES[picks[:, :3]].tolist(), strict=True)
    ):
        marks = ",".join("01"[place < 3] for place in own)
        cells = {"matrix": marks, "choices": ";".join(names), "slots": ",".join(names)}
        yield f"v{at // 3},{names[0]}" if layout == "long" else f"v{at},{cells[layout]}"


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
