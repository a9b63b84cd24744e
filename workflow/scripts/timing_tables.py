from pjrplus.study.exponents import write_exponents
from pjrplus.study.grid import load_work
from pjrplus.study.job import job
from pjrplus.study.tables import write_timings

with job(snakemake.log[0]):
    params, out = snakemake.params, snakemake.output
    write_timings(snakemake.input, load_work(params.work), out.timings, params.config)
    write_exponents(out.timings, params.base, params.confidence, out.exponents, params.config)
