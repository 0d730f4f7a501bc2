"""Write what the notebooks call each data set, method and comparison."""

from _job import running

from study.store import write_json

with running(snakemake) as params:
    write_json(snakemake.output.titles, dict(params.titles))
    endings = {output: dict(pairs) for output, pairs in params.endings.items()}
    labels = {"methods": params.methods, "endings": endings, "notes": params.notes}
    write_json(snakemake.output.labels, labels)
