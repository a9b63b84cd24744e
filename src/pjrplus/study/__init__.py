"""The study: config -> elections -> committees -> thresholds, timings -> tables -> plots.

The workflow knows the package by `plan_study`, and by the jobs that `python -m pjrplus.study` runs.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pjrplus.study.workflow import Outline


def plan_study(raw_config: Mapping[str, Any], results: str) -> "Outline":
    """Check the config, and plan the batches that the folder `results` lacks."""
    from pjrplus.study.workflow import Outline

    return Outline(raw_config, results)
