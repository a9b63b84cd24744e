# Figure 4 of Boehmer, Glessen and Peters (arXiv:2511.09479), with PJR+ added. Costs are ignored.
# They count only the files with four approvals a ballot or more, as docs/findings.py does.
# First: git clone https://github.com/pabulib/pabulib_files
# Then: snakemake tables --cores 8 --configfile config/boehmer.yaml
models: []
files:
  - {path: pabulib_files/pb_files/*.pb, k: m/2, pool: true, skip_unreadable: true}

prevalence: {enabled: true, committees: 1000}
rules: random
measures: []
timing: {enabled: false}
