import job

from study.sites.summary import joined
from study.store import write_csv

job.start(snakemake)
write_csv(snakemake.output[0], joined(list(snakemake.input)))
