"""Record what the study was run with."""

from _job import running

from study.provenance.content import refuse_changed_data
from study.provenance.manifest import manifest
from study.store import write_json

with running(snakemake) as params:
    own_files = {}
    for dataset, (checksums, files) in params.data.items():
        refuse_changed_data(params.coverage[dataset]["data"], checksums, files)
        own_files[dataset] = [path for _, path in files]
    raw_files = dict(zip(params.raw_names, snakemake.input.raw, strict=True))
    content = manifest(params.config, params.signatures, own_files, raw_files)
    content["coverage"] = params.coverage
    if "reuse" in params.config:
        content |= {"reused": params.reused, "reused_experiments": params.reused_experiments}
    write_json(snakemake.output.manifest, content, indent=1)
