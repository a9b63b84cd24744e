rule threshold_batch:
    """Compute and check the exact thresholds of a batch of committees."""
    input:
        committees="results/committees/{batch}.parquet",
        ballots=ballots_of_batch,
    output:
        "results/thresholds/{batch}.parquet",
    log:
        "results/logs/thresholds/{batch}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        batch_job("threshold_batch")


rule thresholds:
    """Every threshold."""
    input:
        expand("results/thresholds/{batch}.parquet", batch=sorted(plan.electing)),
