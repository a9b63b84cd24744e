rule threshold_tables:
    """Merge the batches into the tables of elections and thresholds."""
    input:
        rules.crosscheck.output if settings.engine == "fast" else [],
        rules.sample.input,
        rules.thresholds.input,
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
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            results=study.results,
            work=study.work,
            axioms=settings.axioms,
            ballots=plan.outputs(plan.sampling),
            batches=plan.outputs(plan.scoring),
        ),
    script:
        "../scripts/job.py"


rule summary_tables:
    """Summarise each rule, and compare the rules pair by pair."""
    input:
        rules.threshold_tables.output.thresholds,
    output:
        summary="results/tables/summary.parquet",
        comparisons="results/tables/comparisons.parquet",
        distances="results/tables/distances.parquet",
        latex=in_report(
            "results/summary.tex", "../report/summary.rst", "Tables", "summary"
        ),
    log:
        "results/logs/summary_tables.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            results=study.results,
            work=study.work,
            yardstick=settings.yardstick,
            settings=settings.summary,
        ),
    script:
        "../scripts/job.py"


rule measure_table:
    """Merge the measures."""
    input:
        list(plan.outputs(plan.measuring)),
        rules.threshold_tables.output.elections,
    output:
        output="results/tables/measures.parquet",
    log:
        "results/logs/measure_table.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            results=study.results,
            batches=plan.outputs(plan.measuring),
            work=study.work,
            names=settings.measures,
        ),
    script:
        "../scripts/job.py"


rule frontier_table:
    """Merge the frontiers."""
    input:
        list(plan.outputs(plan.frontiers)),
        rules.threshold_tables.output.elections,
    output:
        output="results/tables/frontier.parquet",
    log:
        "results/logs/frontier_table.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            results=study.results,
            batches=plan.outputs(plan.frontiers),
            work=study.work,
        ),
    script:
        "../scripts/job.py"


rule prevalence_table:
    """Merge the shares of random committees that satisfy each axiom."""
    input:
        list(plan.outputs(plan.prevalence)),
        rules.sample.input,
    output:
        output="results/tables/prevalence.parquet",
    log:
        "results/logs/prevalence_table.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            results=study.results,
            ballots=plan.outputs(plan.sampling),
            batches=plan.outputs(plan.prevalence),
            work=study.work,
            axioms=settings.axioms,
        ),
    script:
        "../scripts/job.py"


rule timing_tables:
    """Merge the timings, fit their growth, and race the methods."""
    input:
        rules.timings.input,
    output:
        timings="results/tables/timings.parquet",
        exponents="results/tables/exponents.parquet",
        races="results/tables/races.parquet",
        crossings="results/tables/crossings.parquet",
    log:
        "results/logs/timing_tables.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            results=study.results,
            batches=plan.outputs(plan.timing),
            work=study.timing_work,
            sweeps=settings.timing.sweeps(),
            confidence=settings.summary.confidence,
        ),
    script:
        "../scripts/job.py"


rule tables:
    """Every table."""
    input:
        rules.threshold_tables.output,
        rules.summary_tables.output,
        rules.measure_table.output if settings.measures else [],
        rules.frontier_table.output if settings.has_frontier else [],
        rules.prevalence_table.output if PREVALENCE else [],
        rules.timing_tables.output if TIMED else [],
