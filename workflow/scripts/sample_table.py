import job

from study.sites.sampling import sample_table

try:
    sample_table(job.start(snakemake), list(snakemake.input), snakemake.output.sample)
except ValueError as error:
    raise SystemExit(str(error)) from None
