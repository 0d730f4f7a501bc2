import job

from study.protocol.validation import validate

files = snakemake.input
validate(job.start(snakemake), files.train, files.get("features"), snakemake.output.scores)
