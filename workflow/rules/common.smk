import sys

from snakemake.logging import logger

from pjrplus import InputError
from pjrplus.study.outline import Outline

try:
    study = Outline(
        config, ROOT / "workflow" / "schemas" / "config.schema.yaml", "results"
    )
except InputError as error:
    logger.error(f"error: {error}")
    sys.exit(2)

settings = study.config
ENVIRONMENT = str(ROOT / "environment.yml")
TIMED = settings["timing"]["enabled"]


wildcard_constraints:
    batch="[0-9a-f]{16}",


def ballots_of_batch(wildcards):
    return f"results/elections/{study.ballots_of(wildcards.batch)}.parquet"


def in_report(path, caption, category, name):
    return report(path, f"../report/{caption}.rst", category, labels={"name": name})


def figure_files(captions, category):
    """Each figure as a PNG in the report, and as a PDF."""
    pngs = [
        in_report(f"results/plots/{name}.png", caption, category, name)
        for name, caption in captions.items()
    ]
    return pngs + [f"results/plots/{name}.pdf" for name in captions]


def all_cores(wildcards):
    return workflow.cores
