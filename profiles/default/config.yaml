# Snakemake reads this profile on every run.
rerun-incomplete: true
# A job's key stands for its settings and code, so the dates of scripts must not start it again.
rerun-triggers: [mtime]
# The default scheduler solves an integer program at each step, which outlasts our short jobs.
scheduler: greedy
# The default rate, over a longer span. The scheduler wakes once in each span for every job that has
# finished, which at one second takes a sixth of a study's time. A run ends a span after its last job.
max-jobs-per-timespan: 500/5s
# A data set that cannot be had must not stop the fits of the others.
keep-going: true
