# The default study. README.md in this folder explains every key.
seed: 1
n: [30, 60, 120]
m: [16, 20, 24]
k: [4, 6, 8, 10]
samples: 4

models:
  - {name: impartial, p: 0.15}
  - {name: resampling, p: 0.25, phi: [0.25, 0.5, 0.75]}
  - {name: disjoint-resampling, p: 0.25, phi: 0.2, groups: 3}
  - {name: noise, p: 0.25, phi: 0.2}
  - {name: euclidean, radius: [0.2, 0.3, 0.4]}
  - {name: truncated-mallows, p: 0.25, phi: 0.5}
  - {name: urn, p: 0.25, alpha: 0.2}
  - {name: party-list, parties: 4, alpha: 0.1}

rules: [av, seq-cc, seq-pav, seq-phragmen, mes-av, mes-phragmen, mes-add1, random, tau-optimal]
measures: [welfare, coverage, jr-violations, pjr+-violations, ejr+-violations]
engine: pabutools
files: []

timing:
  enabled: true
  models:
    - {name: impartial, p: 0.25}      # sparse
    - {name: impartial, p: 0.5}       # dense
    - {name: euclidean, radius: 0.35} # structured
  # With three losers, even NetworkX computes a threshold at three values of n and of k. With fewer
  # seats or approvals, no loser would have enough supporters to need a cut.
  base: {n: 25, m: 11, k: 8}
  n: [12, 50, 400, 3200]
  m: [22, 44]
  k: [3, 5, 12]
  fix_losers: true
  samples: 2
  repeats: 1
  time_limit: 0.4
