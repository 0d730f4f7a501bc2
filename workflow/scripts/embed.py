import job

from study.images.embedding import embed

try:
    embed(job.start(snakemake), list(snakemake.input), snakemake.output.sample)
except (ValueError, RuntimeError) as error:
    raise SystemExit(f"data set {snakemake.wildcards.dataset}: {error}") from None
