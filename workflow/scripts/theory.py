import job

from sinkhorn_detector.study.experiments import repeat
from sinkhorn_detector.study.store import write_csv

write_csv(snakemake.output.table, repeat(job.start(snakemake)))
