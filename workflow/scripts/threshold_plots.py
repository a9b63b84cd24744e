from pathlib import Path

from pjrplus.study.job import job
from pjrplus.study.plots.thresholds import plot_thresholds

with job(snakemake.log[0]):
    params, folder = snakemake.params, Path(snakemake.output[0]).parent
    plot_thresholds(snakemake.input[0], params.swept, params.settings, folder)
