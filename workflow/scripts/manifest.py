import job

from study.manifest import manifest
from study.store import write_json

write_json(snakemake.output.manifest, manifest(job.start(snakemake), list(snakemake.input.raw)))
