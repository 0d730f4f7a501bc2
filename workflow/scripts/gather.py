"""Join all data sets into the tidy tables, and summarise them."""

from importlib import import_module

import pandas as pd
from _job import running

from study.store import read_json, write_csv
from study.summaries.joining import COLUMNS, of_a_reading

with running(snakemake) as params:
    results = [
        of_a_reading(read_json(path), dataset, reading) if reading else read_json(path)
        for path, (dataset, reading) in zip(snakemake.input.results, params.readings, strict=True)
    ]
    tables = {}
    for name, columns in COLUMNS.items():
        rows = [row for result in results for row in result.get(name, [])]
        tables[name] = pd.DataFrame(rows) if rows else pd.DataFrame(columns=columns)
    tables |= import_module(params.summary).summaries(tables, dict(params.items()))
    for name in tables.keys() & snakemake.output.keys():
        write_csv(snakemake.output[name], tables[name])
