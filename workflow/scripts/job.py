from pjrplus.study import run_job

job = snakemake.params.get("function", snakemake.rule)
run_job(job, snakemake.log[0], params=snakemake.params.job)
