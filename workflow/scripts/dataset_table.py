import job

from study.protocol.summary import gather
from study.store import write_csv

job.start(snakemake)
write_csv(snakemake.output.errors, gather(list(snakemake.input), "errors"))
