"""The study: config -> elections -> committees -> thresholds, timings -> tables -> plots.

The workflow knows the package by `plan_study` and `run_job` alone. Both import what they need when
they are called, since every job pays for its own imports.
"""

import json
import os
import sys
from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, get_type_hints

from pjrplus.errors import CheckFailed, InputError
from pjrplus.study.progress import log, start_log

if TYPE_CHECKING:
    from pjrplus.study.workflow import Outline

# Each job is the function of its name in one of these modules.
JOBS = {
    "sample_batch": "stages.sample",
    "elect_batch": "stages.elect",
    "crosscheck": "stages.crosscheck",
    "threshold_batch": "stages.score",
    "measure_batch": "stages.measure",
    "frontier_batch": "stages.frontier",
    "measure_table": "analysis.tables",
    "frontier_table": "analysis.tables",
    "prevalence_batch": "stages.prevalence",
    "timing_batch": "stages.timing",
    "threshold_tables": "analysis.tables",
    "summary_tables": "analysis.summary",
    "prevalence_table": "analysis.tables",
    "timing_tables": "analysis.timing_tables",
    "draw_plots": "analysis.plots.drawing",
}


def plan_study(raw_config: Mapping[str, Any], results: str) -> "Outline":
    """Check the config, and plan the batches that the folder `results` lacks."""
    from pjrplus.study.workflow import Outline

    return Outline(raw_config, results)


def run_job(rule: str, log_path: str, *paths: str, params: str = "{}") -> None:
    """Run a rule on one thread. `params` is JSON, and is read as the job's own argument types."""
    import msgspec
    from threadpoolctl import threadpool_limits

    start_log(log_path)
    # A job forks to enforce its time limits, and what a child compiles is lost with it.
    if rule == "timing_batch" or os.environ.get("PJRPLUS_COMPILE", "").lower() in ("", "auto"):
        os.environ["PJRPLUS_COMPILE"] = "always"
    try:
        job = getattr(import_module(f"pjrplus.study.{JOBS[rule]}"), rule)
        types, plain = get_type_hints(job), json.loads(params)
        typed = {name: msgspec.convert(value, types[name]) for name, value in plain.items()}
        with threadpool_limits(1):
            job(*paths, **typed)
    except (InputError, CheckFailed) as error:
        log.error("error: %s", error)
        sys.exit(1)
    except Exception:
        log.exception("the job failed")
        sys.exit(1)
