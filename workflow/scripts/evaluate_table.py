import job

settings = job.start(snakemake)
if "measurement" not in settings:
    from study.sites.evaluation import evaluate_table as measure
elif settings["measurement"] == "guarantees":
    from study.sites.guarantees import measure_guarantees as measure
else:
    from study.sites.refining import measure_refining as measure

measure(settings, snakemake.input.sample, snakemake.output.errors)
