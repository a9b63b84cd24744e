"""What the results mean: tables, summaries, fits and plots."""
