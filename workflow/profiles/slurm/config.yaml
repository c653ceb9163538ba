# Needs snakemake-executor-plugin-slurm. Add slurm_account and slurm_partition to the default
# resources if your cluster requires them.
executor: slurm
jobs: 100
retries: 3
rerun-incomplete: true
keep-going: true
latency-wait: 60
default-resources:
  # Some releases of Snakemake take a bare number for seconds.
  runtime: "1h"
