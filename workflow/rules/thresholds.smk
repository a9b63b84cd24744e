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


rule axiom_batch:
    """The same for one further axiom, under its time limit."""
    input:
        committees="results/committees/{batch}.parquet",
        ballots=ballots_of_batch,
    output:
        "results/thresholds/{batch}.{axiom}.parquet",
    log:
        "results/logs/thresholds/{batch}.{axiom}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=1440,
    params:
        time_limit=settings.axiom_time_limit,
    shell:
        batch_job("threshold_batch") + " {wildcards.axiom} {params.time_limit}"


rule thresholds:
    """Every threshold."""
    input:
        expand("results/thresholds/{batch}.parquet", batch=sorted(plan.electing)),
        expand(
            "results/thresholds/{batch}.{axiom}.parquet",
            batch=sorted(plan.electing),
            axiom=study.further_axioms,
        ),
