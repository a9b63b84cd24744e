from pjrplus.study.job import job
from pjrplus.study.timing import time_batch

with job(snakemake.log[0]):
    time_batch(snakemake.input.plan, snakemake.output.timings, snakemake.output.ballots)
