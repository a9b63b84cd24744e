"""Run the real pipeline in a scratch folder."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

from pjrplus.study.design.config import load_config
from pjrplus.study.scaffold import write_study

ROOT = Path(__file__).resolve().parents[1]
SNAKEMAKE = [str(Path(sys.executable).with_name("snakemake"))]
SMALL = {
    "n": 20,
    "m": 8,
    "k": 3,
    "samples": 3,
    "models": [{"name": "resampling", "p": 0.4, "phi": 0.5}],
    "rules": ["av", "mes-phragmen", "random"],
    "measures": [],
    "timing": {"enabled": False},
    "plots": {"dpi": 30},
}


def configured(name="config", **changes):
    default, own = (
        yaml.safe_load((ROOT / f"config/{n}.yaml").read_text()) for n in ("config", name)
    )
    return load_config(default | own | changes)


class Study:
    def __init__(self, folder):
        write_study(folder)
        self.folder, self.results = folder, folder / "results"

    def command(self, *arguments, cores=8, **changes):
        (self.folder / "own.yaml").write_text(yaml.safe_dump(SMALL | changes))
        return [*SNAKEMAKE, *arguments, "--cores", str(cores), "--configfile", "own.yaml"]

    def execute(self, command, succeeds=True):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=600)
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout + done.stderr

    def run(self, *arguments, succeeds=True, **changes):
        return self.execute(self.command(*arguments, **changes), succeeds)

    def thresholds(self, **changes):
        self.run("threshold_tables", **changes)
        return self.table("thresholds")

    def table(self, name):
        frame = pd.read_parquet(self.results / "tables" / f"{name}.parquet")
        if "committee" in frame:
            frame["committee"] = frame["committee"].map(tuple, na_action="ignore")
        return frame

    def written(self, *folders):
        """When each file was last written."""
        paths = (path for folder in folders for path in (self.results / folder).glob("*.*"))
        return {path: path.stat().st_mtime_ns for path in paths}

    def batches(self):
        return self.written("elections", "committees", "thresholds", "timings")
