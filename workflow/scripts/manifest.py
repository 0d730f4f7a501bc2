"""Record what the study was run with."""

from _job import running

from study.provenance.manifest import manifest
from study.store import read_json, write_json

with running(snakemake) as params:
    records = dict(zip(params.job_keys, map(read_json, snakemake.input.records), strict=True))
    raw_files = dict(zip(params.raw_names, snakemake.input.raw, strict=True))
    content = manifest(params.config, params.results, records, raw_files)
    write_json(snakemake.output.manifest, content, indent=1)
