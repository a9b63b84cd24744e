rule threshold_tables:
    """Merge the batches into the tables of elections and thresholds."""
    input:
        rules.crosscheck.output if settings.engine == "fast" else [],
        rules.sample.input,
        rules.thresholds.input,
        arguments=study.arguments("threshold_tables"),
    output:
        elections="results/tables/elections.parquet",
        thresholds="results/tables/thresholds.parquet",
        skipped="results/tables/skipped.parquet",
        provenance=in_report(
            "results/provenance.yaml",
            "../report/provenance.rst",
            "Tables",
            "provenance",
        ),
    log:
        "results/logs/threshold_tables.log",
    threads: 1
    resources:
        mem_mb=study.table_megabytes,
        runtime=60,
    shell:
        analysis_job("threshold_tables")


rule summary_tables:
    """Summarise each rule, and compare the rules pair by pair."""
    input:
        rules.threshold_tables.output.thresholds,
        "results/tables/measures.parquet" if settings.measures else [],
        arguments=study.arguments("summary_tables"),
    output:
        summary="results/tables/summary.parquet",
        comparisons="results/tables/comparisons.parquet",
        distances="results/tables/distances.parquet",
        overview="results/tables/overview.parquet",
        overview_latex=in_report(
            "results/overview.tex", "../report/overview.rst", "Tables", "overview"
        ),
        latex=in_report(
            "results/summary.tex", "../report/summary.rst", "Tables", "summary"
        ),
    log:
        "results/logs/summary_tables.log",
    threads: 1
    resources:
        mem_mb=study.table_megabytes,
        runtime=60,
    shell:
        analysis_job("summary_tables")


rule measure_table:
    """Merge the measures."""
    input:
        list(plan.outputs(plan.measuring)),
        rules.threshold_tables.output.elections,
        arguments=study.arguments("measure_table"),
    output:
        output="results/tables/measures.parquet",
    log:
        "results/logs/measure_table.log",
    threads: 1
    resources:
        mem_mb=study.table_megabytes,
        runtime=60,
    shell:
        analysis_job("measure_table")


rule frontier_table:
    """Merge the frontiers."""
    input:
        list(plan.outputs(plan.frontiers)),
        rules.threshold_tables.output.elections,
        arguments=study.arguments("frontier_table"),
    output:
        output="results/tables/frontier.parquet",
    log:
        "results/logs/frontier_table.log",
    threads: 1
    resources:
        mem_mb=study.table_megabytes,
        runtime=60,
    shell:
        analysis_job("frontier_table")


rule prevalence_table:
    """Merge the shares of random committees that satisfy each axiom."""
    input:
        list(plan.outputs(plan.prevalence)),
        rules.sample.input,
        arguments=study.arguments("prevalence_table"),
    output:
        output="results/tables/prevalence.parquet",
    log:
        "results/logs/prevalence_table.log",
    threads: 1
    resources:
        mem_mb=study.table_megabytes,
        runtime=60,
    shell:
        analysis_job("prevalence_table")


rule timing_tables:
    """Merge the timings, fit their growth, and race the methods."""
    input:
        rules.timings.input,
        arguments=study.arguments("timing_tables"),
    output:
        timings="results/tables/timings.parquet",
        exponents="results/tables/exponents.parquet",
        races="results/tables/races.parquet",
        crossings="results/tables/crossings.parquet",
    log:
        "results/logs/timing_tables.log",
    threads: 1
    resources:
        mem_mb=study.table_megabytes,
        runtime=60,
    shell:
        analysis_job("timing_tables")


rule tables:
    """Every table."""
    input:
        rules.threshold_tables.output,
        rules.summary_tables.output,
        rules.crosscheck.output if settings.engine == "fast" else [],
        rules.measure_table.output if settings.measures else [],
        rules.frontier_table.output if settings.has_frontier else [],
        rules.prevalence_table.output if PREVALENCE else [],
        rules.timing_tables.output if TIMED else [],
