# Needs snakemake-executor-plugin-slurm. Add slurm_account and slurm_partition under
# default-resources if your cluster asks for them.
executor: slurm
jobs: 100
latency-wait: 60
default-resources:
  mem_mb: 1000
  runtime: 120
# squeue works on clusters without job accounting too.
slurm-status-command: squeue
