from pjrplus.study.exports import write_latex
from pjrplus.study.job import job
from pjrplus.study.summary import write_comparisons, write_summary

with job(snakemake.log[0]):
    params, out = snakemake.params, snakemake.output
    write_summary(snakemake.input[0], params.settings, out.summary, params.config)
    write_comparisons(snakemake.input[0], params.settings, out.comparisons, params.config)
    write_latex(out.summary, out.latex)
