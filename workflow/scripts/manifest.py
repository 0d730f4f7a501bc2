"""Record what the study was run with."""

from _job import running

from study.provenance.content import refuse_changed_data
from study.provenance.manifest import manifest
from study.store import write_json

with running(snakemake) as params:
    own_files = {}
    for dataset, (checksums, files) in params.data.items():
        refuse_changed_data(params.data_names[dataset], checksums, files)
        own_files[dataset] = [path for _, path in files]
    raw_files = dict(zip(params.raw_names, snakemake.input.raw, strict=True))
    content = manifest(params.config, params.signatures, own_files, raw_files)
    write_json(snakemake.output.manifest, content, indent=1)
