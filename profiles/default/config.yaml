# Snakemake reads this profile on every run.
rerun-incomplete: true
# A job's key stands for its settings and code, so the dates of scripts must not start it again.
rerun-triggers: [mtime]
# The default scheduler solves an integer program at each step, which outlasts our short jobs.
scheduler: greedy
# The default rate, over a longer span. The scheduler wakes once in each span for every job that has
# finished, which at one second would take longer than the jobs of the paper's study.
max-jobs-per-timespan: 60000/10m
# A data set that cannot be had must not stop the fits of the others.
keep-going: true
