"""Write what the notebooks call each data set, method and comparison."""

from _job import running

from study.store import write_json

with running(snakemake) as params:
    labels = dict(params.labels)
    write_json(snakemake.output.titles, labels.pop("titles"))
    write_json(snakemake.output.labels, labels)
