rule threshold_tables:
    """Merge the batches into the tables of elections and thresholds."""
    input:
        rules.crosscheck.output if settings.engine == "fast" else [],
        ballots=rules.sample.input,
        batches=rules.thresholds.input,
    output:
        elections="results/tables/elections.parquet",
        thresholds="results/tables/thresholds.parquet",
        provenance=in_report(
            "results/provenance.yaml", "provenance", "Tables", "provenance"
        ),
    log:
        "results/logs/threshold_tables.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            work=study.work, outdated=plan.outdated_rules(), config=settings.provenance
        ),
    script:
        "../scripts/job.py"


rule summary_tables:
    """Summarise each rule, and compare the rules pair by pair."""
    input:
        thresholds=rules.threshold_tables.output.thresholds,
    output:
        summary="results/tables/summary.parquet",
        comparisons="results/tables/comparisons.parquet",
        latex=in_report("results/summary.tex", "summary", "Tables", "summary"),
    log:
        "results/logs/summary_tables.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(settings=settings.summary, config=settings.provenance),
    script:
        "../scripts/job.py"


rule timing_tables:
    """Merge the timings, and fit their growth exponents."""
    input:
        batches=rules.timings.input,
    output:
        timings="results/tables/timings.parquet",
        exponents="results/tables/exponents.parquet",
    log:
        "results/logs/timing_tables.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            work=study.timing_work,
            base=settings.timing.base,
            confidence=settings.summary.confidence,
            config=settings.provenance,
        ),
    script:
        "../scripts/job.py"


rule tables:
    """Every table."""
    input:
        rules.threshold_tables.output,
        rules.summary_tables.output,
        rules.timing_tables.output if TIMED else [],
