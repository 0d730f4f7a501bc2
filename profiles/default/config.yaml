# Snakemake reads this profile on every run, and it wins over a site's. So it sets no limit.
rerun-incomplete: true
# The default scheduler solves an integer program at each step, which outlasts our short jobs.
scheduler: greedy
# A data set that cannot be had must not stop the fits of the others.
keep-going: true
