from pjrplus.study.exports import write_provenance
from pjrplus.study.grid import load_work
from pjrplus.study.job import job
from pjrplus.study.tables import write_elections, write_thresholds

with job(snakemake.log[0]):
    work, config, out = load_work(snakemake.params.work), snakemake.params.config, snakemake.output
    write_elections(snakemake.input.ballots, work, out.elections, config)
    write_thresholds(out.elections, snakemake.input.thresholds, work, out.thresholds, config)
    write_provenance(config, out.provenance)
