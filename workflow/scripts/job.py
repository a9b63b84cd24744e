from pjrplus.study import run_job

# The job gets the files that have names.
files = dict(snakemake.input.items()) | dict(snakemake.output.items())
run_job(snakemake.rule, snakemake.log[0], params=snakemake.params.job, **files)
