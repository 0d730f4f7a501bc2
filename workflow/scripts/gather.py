import job

from study.protocol.summary import write_tables

write_tables(job.start(snakemake), list(snakemake.input), dict(snakemake.output))
