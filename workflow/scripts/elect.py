from pjrplus.study.committees import elect_batch
from pjrplus.study.job import job

with job(snakemake.log[0]):
    elect_batch(snakemake.input.plan, snakemake.input.ballots, snakemake.output[0])
