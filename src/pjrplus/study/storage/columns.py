"""The columns of the stored tables. docs/reference/tables.md describes them."""

from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from pjrplus.axioms import BASIC_AXIOMS
from pjrplus.exact import Number, fraction_text, nearest_float
from pjrplus.rules import RULES

TEXT, WHOLE, REAL, FLAG = pa.string(), pa.int64(), pa.float64(), pa.bool_()
LABELS = pa.list_(TEXT)

# In the tables, a column for each parameter follows `source`.
ELECTION = {
    **dict.fromkeys(["election_id", "model", "source"], TEXT),
    **{"n": WHOLE, "n_exact": TEXT},
    **dict.fromkeys(["m", "sample", "seed"], WHOLE),
}
# Only in a study that pools files, that has costs, or that has further axioms.
ENTRY = {"entry": TEXT}
BUDGET = {"budget": REAL, "budget_exact": TEXT}
SPENT = {"spent": REAL, "spent_exact": TEXT, "witness_level_exact": TEXT}
FURTHER = {
    "witness_level_exact": TEXT,
    "witness_candidates": LABELS,
    **{"tau_lower": REAL, "tau_lower_exact": TEXT, "tau_upper": REAL, "tau_upper_exact": TEXT},
}
SKIPPED = {"source": TEXT, "reason": TEXT}
SHAPE = {"ballots": WHOLE, "approvals": WHOLE}
BALLOTS = {
    "election_id": TEXT,
    "n_exact": TEXT,
    "m": WHOLE,
    **SHAPE,
    "funded": LABELS,
    "labels": LABELS,
    "indptr": pa.large_list(pa.uint32()),
    "indices": pa.large_list(pa.uint32()),
    "weights": pa.large_list(TEXT),
    "scale": TEXT,
    "costs": LABELS,
    "budget_exact": TEXT,
    "unreadable": TEXT,  # the reader's error, in place of all but the id
}
CROSSCHECK = {"election_id": TEXT, "k": WHOLE, "rule": TEXT, "status": TEXT}
COMMITTEE = CROSSCHECK | {"committee": LABELS}
THRESHOLD = COMMITTEE | {
    "axiom": TEXT,
    "tau": REAL,
    "tau_exact": TEXT,
    "satisfied": FLAG,
    "witness_candidate": TEXT,
    "witness_level": WHOLE,
    "witness_size": WHOLE,
    "witness_size_exact": TEXT,
}
PROVED = {"proved": FLAG}
MEASURE = CROSSCHECK | {"measure": TEXT, "value": REAL, "value_exact": TEXT}
FRONTIER = {
    **{"election_id": TEXT, "k": WHOLE, "tau": REAL, "tau_exact": TEXT},
    **{"welfare": REAL, "welfare_exact": TEXT, "committee": LABELS, **PROVED},
}
PREVALENCE = {
    "election_id": TEXT,
    "k": WHOLE,
    "axiom": TEXT,
    "committees": WHOLE,
    **dict.fromkeys(["satisfied", "satisfied_low", "satisfied_high"], REAL),
}
TIMING = {
    **dict.fromkeys(["election_id", "model", "source"], TEXT),
    **dict.fromkeys(["n", "m", "k", "sample"], WHOLE),
    **dict.fromkeys(["rule", "method", "task", "case"], TEXT),
    **{"alpha": REAL, "alpha_exact": TEXT},
    "repeat": WHOLE,
    "status": TEXT,
    **dict.fromkeys(["seconds", "cpu_seconds", "build_seconds", "solve_seconds"], REAL),
    "solves": WHOLE,
    "time_limit": REAL,
    "answer": TEXT,
}

QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}
ESTIMATES = [
    f"{name}{end}" for name in ("mean", *QUANTILES, "satisfied") for end in ("", "_low", "_high")
]
SUMMARY = {
    "k": WHOLE,
    **dict.fromkeys(["rule", "axiom"], TEXT),
    **dict.fromkeys(["elections", "timeouts"], WHOLE),
    **dict.fromkeys(ESTIMATES, REAL),
}
COMPARISON = {
    "k": WHOLE,
    **dict.fromkeys(["axiom", "rule_a", "rule_b"], TEXT),
    **dict.fromkeys(["elections", "left_out", "a_lower", "equal", "b_lower"], WHOLE),
    **dict.fromkeys(["difference", "difference_low", "difference_high"], REAL),
}

DISTANCE = {
    **dict.fromkeys(["model", "rule", "axiom"], TEXT),
    **dict.fromkeys(["elections", "committees", "lower", "equal"], WHOLE),
    **dict.fromkeys(["yardstick", "distance", "distance_low", "distance_high"], REAL),
    "yardstick_rule": TEXT,
    "proved": REAL,
}
EXPONENT = {
    **dict.fromkeys(["source", "method", "case", "axis"], TEXT),
    **dict.fromkeys(["exponent", "exponent_low", "exponent_high"], REAL),
    **dict.fromkeys(["sizes", "sizes_left_out", "points"], WHOLE),
    "bound": TEXT,
    "bound_exponent": REAL,
    "bound_applies": FLAG,
    "no_fit": TEXT,
}
MATCH = dict.fromkeys(["question", "cut", "sfm", "source", "case"], TEXT)
RACE = {
    **MATCH,
    **dict.fromkeys(["n", "m", "k", "elections", "cut_faster", "sfm_faster"], WHOLE),
    **dict.fromkeys(["ratio", "ratio_low", "ratio_high"], REAL),
}
CROSSING = {
    **MATCH,
    **dict.fromkeys(["axis", "faster_below"], TEXT),
    "elections": WHOLE,
    "crossing": REAL,
    **dict.fromkeys(["crossing_low", "crossing_high"], WHOLE),
}

RESERVED_NAMES = {*ELECTION, *SHAPE, *THRESHOLD, *SUMMARY, *COMPARISON}


def optional_columns(
    pooled: bool, costs: bool, axioms: Iterable[str], rules: Iterable[str]
) -> dict[str, Any]:
    """Release 0.1.0 let a model's parameters have these names, so they come only when needed."""
    further = not set(axioms) <= set(BASIC_AXIOMS)
    proves = any(RULES[rule].proof for rule in rules if rule in RULES)
    groups = (ENTRY, pooled), (BUDGET | SPENT, costs), (FURTHER, further), (PROVED, proves)
    return {name: dtype for group, wanted in groups if wanted for name, dtype in group.items()}


def if_fits(value: Number) -> int | None:
    """A fraction or a huge number leaves the int64 column empty. Its `_exact` column has it."""
    return int(value) if value < 2**63 and value.denominator == 1 else None


def float_and_exact(name: str, value: Number) -> dict[str, object]:
    """A float column, and the `_exact` one beside it."""
    return {name: nearest_float(value), f"{name}_exact": fraction_text(value)}
