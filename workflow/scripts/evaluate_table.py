import job

from study.sites.evaluation import evaluate_table

evaluate_table(job.start(snakemake), snakemake.input.sample, snakemake.output.errors)
