# Snakemake reads this profile on every run.
rerun-incomplete: true
# The default scheduler solves an integer program at each step, which outlasts our short jobs.
scheduler: greedy
