rule prevalence_batch:
    """Test random committees on a batch of elections."""
    input:
        plan=ancient("results/plans/prevalence/{batch}.json"),
        ballots=ballots_of_batch,
    output:
        "results/prevalence/{batch}.parquet",
    log:
        "results/logs/prevalence/{batch}.log",
    threads: 1
    resources:
        mem_mb=study.batch_megabytes,
        runtime=120,
    shell:
        batch_job("prevalence_batch")
