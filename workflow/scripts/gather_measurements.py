"""Join one measurement's rows from every data set, and summarise them."""

from _job import running

from study.store import read_csv, read_json, write_csv
from study.summaries.measured import SUMMARIES

with running(snakemake) as params:
    rows = [row for path in snakemake.input.results for row in read_json(path)]
    write_csv(snakemake.output.table, rows or {"dataset": []})
    summarise = SUMMARIES[params.measurement]
    write_csv(snakemake.output.summary, summarise(read_csv(snakemake.output.table)))
