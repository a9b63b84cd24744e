"""All that the Snakefile needs to know of a study: its batches, its figures and rules' params."""

import json
from pathlib import Path

from pjrplus.study.config import load_config
from pjrplus.study.grid import AXES, Config, dump_work, study_work, swept_parameters, timing_work
from pjrplus.study.plan import plan_electing, plan_sampling, plan_timing, read_batch


class Outline:
    def __init__(self, raw_config: Config, schema: str | Path, results: str | Path) -> None:
        self.config = config = load_config(raw_config, schema)
        work, timed = study_work(config), timing_work(config)
        sampling = plan_sampling(Path(results), work)
        electing = plan_electing(Path(results), work, sampling, config)
        self.sample_batches, self.elect_batches = sorted(sampling), sorted(electing)
        self.time_batches = sorted(plan_timing(Path(results), timed, config["timing"]))
        # Params are JSON text, since Snakemake reruns a job exactly when a plain param changes.
        self.work, self.timing_work = dump_work(work), dump_work(timed)
        self.provenance = json.dumps({key: config[key] for key in config if key != "plots"})
        self._results = Path(results)
        self.swept = swept_parameters(config)

    def ballots_of(self, elect_batch: str) -> str:
        return read_batch(self._results / "plans" / "elect" / f"{elect_batch}.json")["ballots"]

    @property
    def threshold_figures(self) -> dict[str, str]:
        """Each figure's name, and the name of its caption."""
        sweeps = {f"tau_vs_{name}": "tau_vs" for name in (*AXES, *self.swept)}
        return {name: name for name in ("tau_by_rule", "pjr_vs_ejr", "satisfied")} | sweeps

    @property
    def timing_figures(self) -> dict[str, str]:
        sweeps = {f"time_vs_{axis}": "time_vs" for axis in AXES}
        return sweeps | {name: name for name in ("exponents", "time_split")}
