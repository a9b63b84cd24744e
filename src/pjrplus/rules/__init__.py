"""From an election to a committee."""

from pjrplus.rules.electing import (
    ENGINES,
    OwnRule,
    check_takes,
    elect,
    find_rule,
    is_own_rule,
    listed_rule,
    rule_entry,
    rule_name,
    rule_parameters,
    run_rule,
    unproved_note,
)
from pjrplus.rules.table import RULES

__all__ = [
    "ENGINES",
    "RULES",
    "OwnRule",
    "check_takes",
    "elect",
    "find_rule",
    "is_own_rule",
    "listed_rule",
    "rule_entry",
    "rule_name",
    "rule_parameters",
    "run_rule",
    "unproved_note",
]
