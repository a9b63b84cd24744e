# A paper-sized study of 104,000 committees: snakemake --cores 8 --configfile config/full.yaml
# docs/explanation/findings.md gives its results.
n: [100, 300, 1000, 3000, 10000]
m: 50
k: [4, 8, 12, 16, 20]
samples: 40

models:
  - {name: impartial, p: 0.15}
  - {name: resampling, p: 0.25, phi: [0.25, 0.5, 0.75]}
  - {name: disjoint-resampling, p: 0.2, phi: 0.25, groups: 5}
  - {name: noise, p: 0.25, phi: 0.2}
  - {name: euclidean, radius: [0.15, 0.25, 0.35]}
  - {name: truncated-mallows, p: 0.25, phi: 0.5}
  - {name: urn, p: 0.25, alpha: [0.05, 0.2]}
  - {name: party-list, parties: 5, alpha: 0.5}

rules: [av, seq-cc, seq-pav, seq-phragmen, mes-av, mes-phragmen, mes-add1, random]
measures: []
engine: fast
crosscheck: 5

timing: {enabled: false}
