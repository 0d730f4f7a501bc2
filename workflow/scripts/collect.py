"""Join only those results that one figure or table needs."""

from itertools import islice

from _job import running

from study.store import write_csv
from study.summaries.by_trial import summary
from study.summaries.collecting import joined, tidy_tables

with running(snakemake) as params:
    evaluated, timed = iter(snakemake.input.evaluated), iter(snakemake.input.timed)
    results = [
        joined(part, [*islice(evaluated, part["evaluated"]), *islice(timed, part["timed"])])
        for part in params.parts
    ]
    tables = tidy_tables(results, [part["reading"] for part in params.parts])
    tables["summary"] = summary(tables["errors"], dict(params.items()))
    for name in ("errors", "readings", "summary"):
        write_csv(snakemake.output[name], tables[name])
