rule elect_batch:
    """Run the rules on a batch of elections."""
    input:
        plan=ancient("results/plans/elect/{batch}.json"),
        ballots=ballots_of_batch,
    output:
        "results/committees/{batch}.parquet",
    log:
        "results/logs/elect/{batch}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    script:
        "../scripts/elect.py"


rule elect:
    """Every committee."""
    input:
        expand("results/committees/{batch}.parquet", batch=study.elect_batches),


rule crosscheck:
    """Recompute a sample of the fast engine's committees with pabutools."""
    input:
        ballots=rules.sample.input,
        committees=rules.elect.input,
    output:
        "results/tables/crosscheck.parquet",
    log:
        "results/logs/crosscheck.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        config=study.provenance,
        work=study.work,
    script:
        "../scripts/crosscheck.py"
