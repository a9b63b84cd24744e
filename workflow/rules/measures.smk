rule measure_batch:
    """Compute the measures of a batch of committees."""
    input:
        plan=ancient("results/plans/measure/{batch}.json"),
        committees=committees_of_batch,
        ballots=ballots_of_batch,
    output:
        "results/measures/{batch}.parquet",
    log:
        "results/logs/measures/{batch}.log",
    wildcard_constraints:
        batch="measured-[0-9a-f]{16}",
    threads: 1
    resources:
        mem_mb=study.batch_megabytes,
        runtime=120,
    shell:
        batch_job("measure_batch")


rule frontier_batch:
    """Trace the frontier of tau and welfare on a batch of elections."""
    input:
        plan=ancient("results/plans/frontier/{batch}.json"),
        ballots=ballots_of_batch,
    output:
        "results/frontiers/{batch}.parquet",
    log:
        "results/logs/frontiers/{batch}.log",
    threads: 1
    resources:
        mem_mb=study.batch_megabytes,
        runtime=120,
    shell:
        batch_job("frontier_batch")
