# snakemake --profile workflow/profiles/slurm
executor: slurm
jobs: 100
latency-wait: 60
# The default, sacct, waits for ever on a cluster that keeps no accounts.
slurm-status-command: squeue

# A timing job runs on one thread, with a node to itself.
set-threads:
  timing_batch: 1
set-resources:
  timing_batch:
    slurm_extra: "'--exclusive'"

# Where the cluster has no defaults for these:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
