# All nine axioms on the standard rules: snakemake --cores 8 --configfile config/axioms.yaml
n: 100
m: 24
k: [4, 6, 8]
samples: 20

axioms: all
rules: [av, seq-cc, seq-pav, seq-phragmen, mes-av, mes-phragmen, mes-add1, random]
measures: []
engine: fast

timing: {enabled: false}
