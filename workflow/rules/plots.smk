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
            folder="results/plots",
            names=list(study.threshold_figures),
            swept=study.swept,
            settings=settings.plots,
        ),
        axiom=settings.plots.axiom,
    script:
        "../scripts/job.py"


rule comparison_plots:
    """Compare the rules on the same elections."""
    input:
        comparisons=rules.summary_tables.output.comparisons,
        distances=rules.summary_tables.output.distances,
    output:
        figure_files(study.comparison_figures, "Thresholds"),
    log:
        "results/logs/comparison_plots.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(
            folder="results/plots",
            names=list(study.comparison_figures),
            settings=settings.plots,
        ),
        axiom=settings.plots.axiom,
    script:
        "../scripts/job.py"


rule prevalence_plot:
    """Show how common each axiom is among random committees."""
    input:
        prevalence=rules.prevalence_table.output.output,
    output:
        figure_files({"prevalence": "prevalence"}, "Thresholds"),
    log:
        "results/logs/prevalence_plot.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        job=study.params(folder="results/plots", settings=settings.plots),
    script:
        "../scripts/job.py"


rule timing_plots:
    """Compare the methods' times."""
    input:
        timings=rules.timing_tables.output.timings,
        exponents=rules.timing_tables.output.exponents,
        races=rules.timing_tables.output.races,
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
            folder="results/plots", timing=settings.timing, settings=settings.plots
        ),
    script:
        "../scripts/job.py"


rule plots:
    """Every figure."""
    input:
        rules.threshold_plots.output,
        rules.comparison_plots.output,
        rules.prevalence_plot.output if PREVALENCE else [],
        rules.timing_plots.output if TIMED else [],
