import job

from study.sites.summary import write_tables

write_tables(job.start(snakemake), list(snakemake.input), dict(snakemake.output))
