"""Exact JR, PJR+ and EJR+ verdicts and thresholds for approval-based committees."""

from pjrplus.axioms import Threshold, Violation, find_violation, threshold
from pjrplus.election import Election
from pjrplus.errors import InputError, InputWarning
from pjrplus.formats import read_election
from pjrplus.rules import elect

__version__ = "0.1.0"

__all__ = [
    "Election",
    "InputError",
    "InputWarning",
    "Threshold",
    "Violation",
    "elect",
    "find_violation",
    "read_election",
    "threshold",
]
