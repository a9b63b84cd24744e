# The timing study behind docs/timing.md. Run it on an idle machine:
# snakemake timing_plots --cores 8 --configfile config/timing.yaml
timing:
  enabled: true
  models:
    - {name: impartial, p: 0.15}      # sparse
    - {name: impartial, p: 0.5}       # dense
    - {name: euclidean, radius: 0.25} # structured
  base: {n: 100, m: 60, k: 10}
  n: [50, 300, 1000, 3000, 10000, 30000]
  m: [30, 120, 240]
  k: [14, 20, 28]
  samples: 3
  repeats: 2
  time_limit: 4
