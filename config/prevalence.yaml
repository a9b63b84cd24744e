# Figure 12 of Boehmer, Glessen and Peters (arXiv:2511.09479), with PJR+ added:
# snakemake --cores 8 --configfile config/prevalence.yaml
n: 150
m: 50
k: 10
samples: 50

models:
  - {name: resampling, p: [0.1, 0.3], phi: [0.6, 0.7, 0.8, 0.9]}
  - name: euclidean
    dimensions: [1, 2]
    radius: [0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.28, 0.32]

prevalence: {enabled: true, committees: 1000}
rules: random
measures: []
timing: {enabled: false}
