from pjrplus.study.job import job
from pjrplus.study.sampling import sample_batch

with job(snakemake.log[0]):
    sample_batch(snakemake.input.plan, snakemake.output[0])
