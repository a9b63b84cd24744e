# The shares of random committees that satisfy JR, PJR and EJR, as Bredereck, Faliszewski,
# Kaczmarczyk and Niedermeier stored them in Project-PRAGMA/xJR-experimental-view-Journal:
# snakemake prevalence_table --cores 8 --configfile config/bredereck.yaml
n: 100
m: 100
k: 10
samples: 500

models:
  - name: impartial
    p:
      [0.015, 0.03, 0.045, 0.06, 0.075, 0.09, 0.105, 0.12, 0.135, 0.15, 0.165, 0.18,
      0.195, 0.21, 0.225, 0.24, 0.255, 0.27, 0.285, 0.3, 0.315, 0.33, 0.345, 0.36,
      0.375, 0.39, 0.405]
  - name: euclidean
    dimensions: 1
    radius:
      [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1, 0.11, 0.12, 0.13,
      0.14, 0.15, 0.16, 0.17, 0.18, 0.19, 0.2, 0.21, 0.22, 0.23, 0.24, 0.25, 0.26]
  - name: euclidean
    dimensions: 2
    radius:
      [0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.24, 0.26, 0.28,
      0.3, 0.32, 0.34, 0.36, 0.38, 0.4, 0.42, 0.44, 0.46, 0.48, 0.5]

axioms: [jr, pjr, ejr]
prevalence: {enabled: true, committees: 1}
rules: random
measures: []
timing: {enabled: false}
