"""List the rows that a reference stands in for."""

import sys

import pandas as pd
from _job import running

from study.store import write_csv

COLUMNS = ["dataset", "method", "reference", "trials", "code_changed"]

with running(snakemake) as params:
    write_csv(snakemake.output.table, pd.DataFrame(params.rows, columns=COLUMNS))
    if changed := dict.fromkeys(row["method"] for row in params.rows if row["code_changed"]):
        print(f"Reused, though their code has changed: {', '.join(changed)}.", file=sys.stderr)
