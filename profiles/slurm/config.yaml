# snakemake --profile profiles/slurm all
executor: slurm
jobs: 100
# Each retry doubles a job's memory and time.
retries: 2
latency-wait: 60
keep-going: true

# Site settings go here. --default-resources on the command line would replace this whole block.
# default-resources:
#   slurm_account: my_account
#   slurm_partition: short
