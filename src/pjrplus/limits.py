"""Size limits, checked before the memory is taken."""

from pjrplus.errors import InputError

LIMITS = {
    "ballots": 100_000_000,
    "candidates": 1_000_000,
    # Positions in the ballot array must fit 31 bits.
    "approvals": 2_000_000_000,
    "bytes": 2_000_000_000,
    "workbook cells": 50_000_000,
}


def check_limit(what: str, count: int) -> None:
    if count > LIMITS[what]:
        shown = f"{count:,}" if count < 10**30 else "more than 10^30"
        raise InputError(f"{shown} {what} are over the limit of {LIMITS[what]:,} {what}")
