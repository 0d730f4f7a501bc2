# snakemake --profile profiles/slurm
executor: slurm
# The most submissions that may wait or run at once.
jobs: 100
# Each retry doubles a job's memory and time.
retries: 2
latency-wait: 60

# Every submission plans the workflow again, so short jobs go out together. Features and the fits
# that read them are one component of their group, and every other job is one by itself.
groups:
  features: grid
  fit: grid
  evaluate: methods
  measure: measurements
  theory: experiments
  simulate: experiments
  tables: notebooks
  table2: notebooks
  figure2: notebooks
  robustness: notebooks
  theory_figure: notebooks
  claims_table: notebooks
  draw_sweep: notebooks
  guarantee_tables: notebooks
  adaptation_tables: notebooks
  worst_case: figure1
  draw_figure1: figure1
group-components:
  methods: 5
  measurements: 3
  experiments: 3
  notebooks: 10
# With one core, the jobs of a group run in turn. It asks for one job's memory, and the sum of the times.
cores: 1

# Site settings go here. --default-resources on the command line would replace this whole block.
# default-resources:
#   slurm_account: my_account
#   slurm_partition: short
