for name, job in study.plot_jobs.items():

    rule:
        """Draw some of the plots in the package's table."""
        name:
            name
        input:
            expand("results/tables/{table}.parquet", table=job.tables),
        output:
            figure_files(job),
        log:
            f"results/logs/{name}.log",
        threads: 1
        resources:
            mem_mb=4000,
            runtime=60,
        params:
            function="draw_plots",
            job=study.params(
                results="results",
                figures=job.figures,
                settings=settings.plots,
                work=study.work if job.category == "Thresholds" else [],
                timing=settings.timing,
            ),
        script:
            "../scripts/job.py"


rule plots:
    """Every figure."""
    input:
        [
            getattr(rules, name).output
            for name, job in study.plot_jobs.items()
            if job.enabled
        ],
