rule threshold_tables:
    """Merge the batches into the tables of elections and thresholds."""
    input:
        ballots=rules.sample.input,
        thresholds=rules.thresholds.input,
        checked=rules.crosscheck.output if settings["engine"] == "fast" else [],
    output:
        elections="results/tables/elections.parquet",
        thresholds="results/tables/thresholds.parquet",
        provenance=in_report(
            "results/provenance.yaml", "provenance", "Tables", "provenance"
        ),
    log:
        "results/logs/threshold_tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        config=study.provenance,
        work=study.work,
    script:
        "../scripts/threshold_tables.py"


rule summary_tables:
    """Summarise each rule, and compare the rules pair by pair."""
    input:
        rules.threshold_tables.output.thresholds,
    output:
        summary="results/tables/summary.parquet",
        comparisons="results/tables/comparisons.parquet",
        latex=in_report("results/summary.tex", "summary", "Tables", "summary"),
    log:
        "results/logs/summary_tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        config=study.provenance,
        settings=settings["summary"],
    script:
        "../scripts/summary_tables.py"


rule timing_tables:
    """Merge the timings, and fit their growth exponents."""
    input:
        rules.timings.input,
    output:
        timings="results/tables/timings.parquet",
        exponents="results/tables/exponents.parquet",
    log:
        "results/logs/timing_tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        config=study.provenance,
        work=study.timing_work,
        base=settings["timing"]["base"],
        confidence=settings["summary"]["confidence"],
    script:
        "../scripts/timing_tables.py"


rule tables:
    """Every table."""
    input:
        rules.threshold_tables.output,
        rules.summary_tables.output,
        rules.timing_tables.output if TIMED else [],
