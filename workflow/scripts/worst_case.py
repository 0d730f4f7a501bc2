import job

from sinkhorn_detector.study.picture import picture

files = snakemake.input
picture(job.start(snakemake), files.train, files.test, files.selection, dict(snakemake.output))
