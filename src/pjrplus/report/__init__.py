"""`check`, and its report as text, JSON, a table, a plot and a page."""

from pjrplus.report.checking import axiom_names, check, satisfies
from pjrplus.report.report import Report

__all__ = ["Report", "axiom_names", "check", "satisfies"]
