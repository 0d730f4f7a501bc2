import job

from sinkhorn_detector.study.summary import write_tables

write_tables(job.start(snakemake), list(snakemake.input), dict(snakemake.output))
