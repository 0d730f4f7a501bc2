"""Turn a data set of images into rows."""

from importlib import import_module

from _job import running

from sinkhorn_detector.io.images.backbone import Backbone
from study.provenance.content import refuse_changed_data
from study.sampling.embedding import embed
from study.seeds import generator
from study.store import array_writer

with running(snakemake) as params:
    job = params.job
    try:
        with array_writer(snakemake.output.pool) as write:
            embed(
                import_module(job["source"]),
                job["spec"],
                list(snakemake.input.raw),
                Backbone.of(job["backbone"]),
                job["with_changes"],
                job["pool"],
                generator(job["seed"], job["dataset"], "pool"),
                write,
            )
    except (ValueError, RuntimeError) as error:
        raise SystemExit(f"data set {job['dataset']}: {error}") from None
    refuse_changed_data(job["files"])
