# Cities' budgets in money. First: git clone https://github.com/pabulib/pabulib_files
# Then: snakemake --cores 8 --configfile config/pabulib.yaml
models: []
files:
  - {path: pabulib_files/pb_files/*.pb, costs: true, skip_unreadable: true}

rules: [av, seq-phragmen, mes-av, mes-add1, random]
measures: [welfare, coverage]
engine: fast
crosscheck: 2

timing: {enabled: false}
