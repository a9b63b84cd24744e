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
        mem_mb=study.rule_megabytes[settings.engine],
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
        arguments=study.arguments("crosscheck"),
    output:
        output="results/tables/crosscheck.parquet",
    log:
        "results/logs/crosscheck.log",
    threads: 1
    resources:
        mem_mb=study.rule_megabytes["pabutools"],
        runtime=120,
    shell:
        analysis_job("crosscheck")
