"""Write the table of each experiment, from its jobs or from a reference."""

from _job import running

from study.committed import REFERENCES
from study.store import read_csv, read_json, write_csv
from study.summaries.regimes import regimes_summary

with running(snakemake) as params:
    outputs = snakemake.output
    for result in params.results:
        if result["reused_from"]:
            rows = read_csv(REFERENCES / result["reused_from"] / f"{result['table']}.csv")
        else:
            paths = [snakemake.input.results[file] for file, _ in result["parts"]]
            rows = [row for path in paths for row in read_json(path)]
        write_csv(outputs[result["table"].removeprefix("theory/")], rows)
    if outputs.get("regimes"):
        write_csv(outputs.regimes_summary, regimes_summary(read_csv(outputs.regimes)))
