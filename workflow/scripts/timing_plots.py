from pathlib import Path

from pjrplus.study.job import job
from pjrplus.study.plots.timings import plot_timings

with job(snakemake.log[0]):
    files, params, folder = snakemake.input, snakemake.params, Path(snakemake.output[0]).parent
    plot_timings(files.timings, files.exponents, params.base, params.settings, folder)
