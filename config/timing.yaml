# The timing study behind docs/explanation/timing.md. Run it on an idle machine:
# snakemake timing_plots --cores 8 --configfile config/timing.yaml
timing:
  enabled: true
  models:
    - {name: impartial, p: 0.15}      # sparse
    - {name: impartial, p: 0.5}       # dense
    - {name: euclidean, radius: 0.25} # structured
  base: {n: 100, m: 30, k: 10}
  n: [30, 300, 1000, 3000, 10000, 30000]
  m: [60, 120]
  k: [20, 40, 80, 120]
  fix_losers: true
  samples: 5
  repeats: 1
  time_limit: 0.7
