"""Tune a job's methods in each trial of a block, refit them, and test them."""

from functools import partial
from importlib import import_module

from _job import running, with_progress

from study.store import write_json
from study.testing.evaluation import Evaluation
from study.tuning.papers_grid import StoredScores
from study.tuning.tasks import rounds, tasks_of

with running(snakemake) as params:
    job, inputs = params.job, snakemake.input
    evaluation = Evaluation(
        conditions=partial(import_module(job["sampling"]).conditions, settings=job["protocol"]),
        scores=StoredScores(inputs.scores) if inputs.scores else None,
        base=inputs.base[0] if inputs.base else None,
        is_a_base=job["is_a_base"],
    )
    tasks = tasks_of(job, inputs.train, inputs.test)
    tables = evaluation.run(with_progress(rounds(tasks), snakemake), snakemake.output.models)
    write_json(snakemake.output.results, [tables[task] for task in tasks])
