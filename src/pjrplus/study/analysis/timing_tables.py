"""Merge the batches of timings, in the config's order, and draw the conclusions from them."""

from collections import defaultdict

from pjrplus.study.analysis.exponents import exponent_rows
from pjrplus.study.analysis.races import crossing_rows, race_rows
from pjrplus.study.design.grid import Work, timed_unit
from pjrplus.study.design.settings import Sweeps
from pjrplus.study.stages.checks import check_methods_agree
from pjrplus.study.storage import columns
from pjrplus.study.storage.files import StrPath
from pjrplus.study.storage.parquet import Outdated, Row, current_rows, read_frame, write_parquet


def timing_tables(
    batches: dict[str, Outdated],
    timings: StrPath,
    exponents: StrPath,
    races: StrPath,
    crossings: StrPath,
    work: list[Work],
    sweeps: Sweeps,
    confidence: float,
    config: str,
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
    write_parquet(timings, columns.TIMING, [rows], config)
    table = read_frame(timings)
    fits = list(exponent_rows(table, sweeps, confidence))
    write_parquet(exponents, columns.EXPONENT, [fits], config)
    write_parquet(races, columns.RACE, [list(race_rows(table))], config)
    crossed = list(crossing_rows(read_frame(races), sweeps))
    write_parquet(crossings, columns.CROSSING, [crossed], config)
