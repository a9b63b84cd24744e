"""Run one job of the workflow. Each imports only its own module, since it pays for its imports."""

import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any, get_type_hints

import msgspec
from threadpoolctl import threadpool_limits

from pjrplus.errors import CheckFailed, InputError, error_text
from pjrplus.study.progress import log, start_log
from pjrplus.study.storage.tables import Batches, Results, Rows, Tables

# Each job is the function of its name in one of these modules. These take the paths of their files.
BATCH_JOBS = {
    "sample_batch": "stages.jobs",
    "elect_batch": "stages.jobs",
    "threshold_batch": "stages.jobs",
    "measure_batch": "stages.jobs",
    "frontier_batch": "stages.jobs",
    "prevalence_batch": "stages.jobs",
    "timing_batch": "stages.timing",
}
# These take the arguments that a JSON file holds.
OTHER_JOBS = {
    "try_own_code": "stages.trial",
    "crosscheck": "stages.crosscheck",
    "threshold_tables": "analysis.tables",
    "measure_table": "analysis.tables",
    "frontier_table": "analysis.tables",
    "prevalence_table": "analysis.tables",
    "summary_tables": "analysis.summary",
    "timing_tables": "analysis.timing_tables",
    "draw_plots": "analysis.plots.drawing",
}
IN_FILES = {Tables: Results, Rows: Batches}


def run_job(name: str, log_path: str, *paths: str) -> None:
    start_log(log_path)
    # A job forks to enforce its time limits, and what a child compiles is lost with it.
    if name == "timing_batch" or os.environ.get("PJRPLUS_COMPILE", "").lower() in ("", "auto"):
        os.environ["PJRPLUS_COMPILE"] = "always"
    try:
        with threadpool_limits(1):
            call_job(name, *paths)
    except (InputError, CheckFailed) as error:
        log.error("%s", error_text(error))
        sys.exit(1)
    except Exception:
        log.exception("the job failed")
        sys.exit(1)


def call_job(name: str, *paths: str) -> None:
    job = getattr(import_module(f"pjrplus.study.{(BATCH_JOBS | OTHER_JOBS)[name]}"), name)
    if name in BATCH_JOBS:
        job(*paths)
    else:
        job(**_arguments(job, Path(paths[0])))


def _arguments(job: Any, file: Path) -> dict[str, Any]:
    types, plain = get_type_hints(job), json.loads(file.read_bytes())
    return {key: msgspec.convert(plain[key], IN_FILES.get(types[key], types[key])) for key in plain}
