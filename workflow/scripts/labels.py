"""Write what the notebooks call each data set, method and comparison."""

from _job import running

from study.store import write_json

with running(snakemake) as params:
    write_json(snakemake.output.titles, dict(params.titles))
    labels = {"methods": params.methods, "endings": dict(params.endings), "sources": params.sources}
    write_json(snakemake.output.labels, labels | {"notes": params.notes})
