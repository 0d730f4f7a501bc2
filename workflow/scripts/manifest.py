import job

from sinkhorn_detector.study.manifest import manifest
from sinkhorn_detector.study.store import write_json

write_json(snakemake.output.manifest, manifest(job.start(snakemake), list(snakemake.input.raw)))
