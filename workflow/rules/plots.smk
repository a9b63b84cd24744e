for name, category, tables, figures in study.plot_jobs:

    rule:
        """Draw some of the plots in the package's table."""
        name:
            name
        input:
            expand("results/tables/{table}.parquet", table=tables if figures else []),
            arguments=study.arguments(name),
        output:
            figure_files(figures, category),
        log:
            f"results/logs/{name}.log",
        threads: 1
        resources:
            mem_mb=study.table_megabytes,
            runtime=60,
        shell:
            analysis_job("draw_plots")


rule plots:
    """Every figure."""
    input:
        rules.threshold_plots.output,
        rules.comparison_plots.output,
        rules.tradeoff_plot.output,
        rules.prevalence_plot.output,
        rules.timing_plots.output,
