# As pabulib.yaml, but without the projects that could not be funded:
# snakemake tables --cores 8 --configfile config/eligible.yaml
models: []
files:
  - {path: pabulib_files/pb_files/*.pb, costs: true, eligible_only: true, skip_unreadable: true}

rules: [av, seq-phragmen, mes-av, mes-add1]
measures: []
engine: fast
crosscheck: 1

timing: {enabled: false}
