"""Test a data set's saved detectors under the further conditions."""

from _job import running

from study.store import write_json
from study.testing.conditions import test_further
from study.tuning.tasks import tasks_of

with running(snakemake) as params:
    tasks = tasks_of(params.job, snakemake.input.train, snakemake.input.test)
    results = test_further(tasks, params.job["conditions"], snakemake.input.models)
    write_json(snakemake.output.results, results)
