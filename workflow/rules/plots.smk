for name, category, tables, figures in study.plot_jobs:

    rule:
        """Draw some of the plots in the package's table."""
        name:
            name
        input:
            expand("results/tables/{table}.parquet", table=tables if figures else []),
        output:
            figure_files(figures, category),
        log:
            f"results/logs/{name}.log",
        threads: 1
        resources:
            mem_mb=4000,
            runtime=60,
        params:
            function="draw_plots",
            job=study.params(
                results=study.results,
                figures=figures,
                settings=settings.plots,
                work=study.work if category == "Thresholds" else [],
                timing=settings.timing,
            ),
        script:
            "../scripts/job.py"


rule plots:
    """Every figure."""
    input:
        rules.threshold_plots.output,
        rules.comparison_plots.output,
        rules.tradeoff_plot.output,
        rules.prevalence_plot.output if PREVALENCE else [],
        rules.timing_plots.output if TIMED else [],
