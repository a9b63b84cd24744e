rule threshold_plots:
    """Compare tau across the rules."""
    input:
        thresholds=rules.threshold_tables.output.thresholds,
    output:
        figure_files(study.threshold_figures, "Thresholds"),
    log:
        "results/logs/threshold_plots.log",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        job=study.params(
            folder="results/plots", swept=study.swept, settings=settings.plots
        ),
        axiom=settings.plots.axiom,
    script:
        "../scripts/job.py"


rule timing_plots:
    """Compare the methods' times."""
    input:
        timings=rules.timing_tables.output.timings,
        exponents=rules.timing_tables.output.exponents,
    output:
        figure_files(study.timing_figures, "Timings"),
    log:
        "results/logs/timing_plots.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            folder="results/plots", base=settings.timing.base, settings=settings.plots
        ),
    script:
        "../scripts/job.py"


rule plots:
    """Every figure."""
    input:
        rules.threshold_plots.output,
        rules.timing_plots.output if TIMED else [],
