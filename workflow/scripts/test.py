"""Test one method's saved detectors under a further condition."""

from _job import running

from study.sampling.trials import HeldOutRows, read_trials
from study.store import write_json
from study.testing.conditions import rows_under
from study.tuning.search import Form

with running(snakemake) as params:
    condition, method = snakemake.wildcards.condition, snakemake.wildcards.method
    rows = rows_under(
        condition,
        params.options,
        read_trials(snakemake.input.train, [params.size], params.numbers),
        HeldOutRows(snakemake.input.test),
        Form(**params.form),
        snakemake.input.models[0],
        snakemake.input.convolved,
    )
    write_json(snakemake.output.results, {condition: [{"method": method, **x} for x in rows]})
