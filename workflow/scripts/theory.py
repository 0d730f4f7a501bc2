import job

from study.store import write_csv
from study.theory import repeat

write_csv(snakemake.output.table, repeat(job.start(snakemake)))
