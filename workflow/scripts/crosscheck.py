from pjrplus.study.committees import crosscheck
from pjrplus.study.grid import load_work
from pjrplus.study.job import job

with job(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    crosscheck(
        files.ballots, files.committees, load_work(params.work), snakemake.output[0], params.config
    )
