# Where NetworkX overtakes Fujishige-Wolfe, which is past the limit of timing.yaml. Four losers
# keep the calls short: snakemake timing_plots --cores 8 --configfile config/crossing.yaml
timing:
  enabled: true
  models:
    - {name: impartial, p: 0.15}      # sparse
    - {name: impartial, p: 0.5}       # dense
    - {name: euclidean, radius: 0.25} # structured
  base: {n: 1000, m: 14, k: 10}
  n: [2000, 4000, 8000, 16000, 32000, 64000]
  m: []
  k: []
  samples: 5
  cases: holds
  methods: [networkx, sfm]
  repeats: 1
  time_limit: 4
