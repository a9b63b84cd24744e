"""All that the Snakefile needs to know of a study: its batches, its figures and rules' params."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import msgspec

from pjrplus.axioms import BASIC_AXIOMS
from pjrplus.rules import YARDSTICK
from pjrplus.study.design.config import load_config
from pjrplus.study.design.grid import study_work, swept_parameters, timing_work
from pjrplus.study.design.plan import make_plan
from pjrplus.study.design.settings import AXES


class Outline:
    def __init__(self, raw_config: Mapping[str, Any], results: str) -> None:
        self.config = load_config(raw_config)
        self.work, self.timing_work = study_work(self.config), timing_work(self.config)
        self.plan = make_plan(Path(results), self.config, self.work, self.timing_work)
        self.swept = swept_parameters(self.config)
        self.further_axioms = [name for name in self.config.axioms if name not in BASIC_AXIOMS]

    @staticmethod
    def params(**arguments: Any) -> Callable[[Any], str]:
        """A job's arguments as one param. Snakemake reruns the job exactly when this text changes.

        It comes from a function, since Snakemake reads braces in a plain string as wildcards.
        """
        return lambda wildcards: json.dumps(msgspec.to_builtins(arguments), sort_keys=True)

    @property
    def threshold_figures(self) -> dict[str, str]:
        """Each figure's name, and the name of its caption."""
        sweeps = {f"tau_vs_{name}": "tau_vs" for name in (*AXES, *self.swept)}
        names = ["tau_by_rule", "satisfied"] + ["axioms"] * bool(self.further_axioms)
        names += ["pjr_vs_ejr"] * ({"pjr+", "ejr+"} <= set(self.config.axioms))
        return {name: name for name in names} | sweeps

    @property
    def comparison_figures(self) -> dict[str, str]:
        wanted = ["head_to_head"] + ["yardstick"] * (YARDSTICK in self.config.rules)
        return {name: name for name in wanted}

    @property
    def timing_figures(self) -> dict[str, str]:
        sweeps = {f"time_vs_{axis}": "time_vs" for axis in AXES}
        sweeps |= {f"races_vs_{axis}": "races_vs" for axis in "nk"}
        return sweeps | {name: name for name in ("exponents", "time_split")}
