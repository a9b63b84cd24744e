from pjrplus.study.job import job
from pjrplus.study.thresholds import score_batch

with job(snakemake.log[0]):
    score_batch(snakemake.input.committees, snakemake.input.ballots, snakemake.output[0])
