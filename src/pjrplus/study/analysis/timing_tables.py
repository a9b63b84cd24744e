"""Merge the batches of timings, in the config's order, and draw the conclusions from them."""

from collections import defaultdict

from pjrplus.study.analysis.exponents import exponent_rows
from pjrplus.study.analysis.races import crossing_rows, race_rows
from pjrplus.study.design.grid import Work, timed_unit
from pjrplus.study.design.settings import Sweeps
from pjrplus.study.stages.checks import check_methods_agree
from pjrplus.study.storage import columns
from pjrplus.study.storage.parquet import Batches, Results, Row, current_rows, read_frame


def timing_tables(
    results: Results, work: list[Work], batches: Batches, sweeps: Sweeps, confidence: float
) -> None:
    found: defaultdict[tuple, dict[tuple[str, int], Row]] = defaultdict(dict)
    for row in current_rows(batches):
        found[timed_unit(row)][row["case"], row["repeat"]] = row
    rows = [
        row
        for item in work
        for election_id in item.election_ids()
        for k, method in item.tasks()
        for row in found[election_id, k, method].values()
    ]
    check_methods_agree(rows)
    results.write("timings", columns.TIMING, [rows])
    timings = read_frame(results.table("timings"))
    results.write("exponents", columns.EXPONENT, [list(exponent_rows(timings, sweeps, confidence))])
    results.write("races", columns.RACE, [list(race_rows(timings))])
    races = read_frame(results.table("races"))
    results.write("crossings", columns.CROSSING, [list(crossing_rows(races, sweeps))])
