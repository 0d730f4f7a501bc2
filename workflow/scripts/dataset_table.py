import job

from sinkhorn_detector.study.store import write_csv
from sinkhorn_detector.study.summary import gather

job.start(snakemake)
write_csv(snakemake.output.errors, gather(list(snakemake.input), "errors"))
