"""From a committee to its verdicts and thresholds."""

from pjrplus.axioms.judging import (
    Alpha,
    find_violation,
    read_alpha,
    threshold,
    threshold_of,
    violation_of,
    voters_per_level,
)
from pjrplus.axioms.pjr_plus.methods import METHODS
from pjrplus.axioms.results import Proposal, Threshold, Violation
from pjrplus.axioms.table import AXIOMS, BASIC_AXIOMS

__all__ = [
    "AXIOMS",
    "BASIC_AXIOMS",
    "METHODS",
    "Alpha",
    "Proposal",
    "Threshold",
    "Violation",
    "find_violation",
    "read_alpha",
    "threshold",
    "threshold_of",
    "violation_of",
    "voters_per_level",
]
