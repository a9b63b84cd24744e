from pjrplus.study import run_job

# The job gets the files that have names.
files = dict(snakemake.input.items()) | dict(snakemake.output.items())
job = snakemake.params.get("function", snakemake.rule)
run_job(job, snakemake.log[0], params=snakemake.params.job, **files)
