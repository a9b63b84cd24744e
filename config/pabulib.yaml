# Cities' budgets in money. First: git clone https://github.com/pabulib/pabulib_files
# Then: snakemake --cores 8 --configfile config/pabulib.yaml
models: []
files:
  - {path: pabulib_files/pb_files/*.pb, costs: true, skip_unreadable: true}

rules: [av, seq-phragmen, mes-av, mes-add1, welfare-pjr+, random, tau-optimal]
measures: [welfare, coverage]
engine: fast
rule_time_limit: 300
crosscheck: 2

timing: {enabled: false}
