rule sample_batch:
    """Draw or read a batch of elections."""
    input:
        plan=ancient("results/plans/sample/{batch}.json"),
    output:
        "results/elections/{batch}.parquet",
    log:
        "results/logs/sample/{batch}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    script:
        "../scripts/sample.py"


rule sample:
    """Every election."""
    input:
        expand("results/elections/{batch}.parquet", batch=study.sample_batches),
