import job

from study.protocol.prepare import prepare

settings = job.start(snakemake)
try:
    prepare(settings, list(snakemake.input), snakemake.output.train, snakemake.output.test)
except ValueError as error:
    raise SystemExit(f"data set {snakemake.wildcards.dataset}: {error}") from None
