rule elect_batch:
    """Run the rules on a batch of elections."""
    input:
        plan=ancient("results/plans/elect/{batch}.json"),
        ballots=ballots_of_batch,
    output:
        "results/committees/{batch}.parquet",
    log:
        "results/logs/elect/{batch}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    shell:
        batch_job("elect_batch")


rule elect:
    """Every committee."""
    input:
        expand("results/committees/{batch}.parquet", batch=sorted(plan.electing)),


rule crosscheck:
    """Recompute a sample of the fast engine's committees with pabutools."""
    input:
        rules.sample.input,
        rules.elect.input,
    output:
        output="results/tables/crosscheck.parquet",
    log:
        "results/logs/crosscheck.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        job=study.params(
            results=study.results,
            ballots=plan.outputs(plan.sampling),
            committees=plan.outputs(plan.electing),
            work=study.work,
            count=settings.crosscheck,
            limit=settings.rule_time_limit,
        ),
    script:
        "../scripts/job.py"
