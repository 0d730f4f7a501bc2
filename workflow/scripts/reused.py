"""List the rows that a reference stands in for."""

import pandas as pd
from _job import logger, running

from study.store import write_csv

COLUMNS = ["dataset", "method", "reference", "trials", "code_changed"]

with running(snakemake) as params:
    write_csv(snakemake.output.table, pd.DataFrame(params.rows, columns=COLUMNS))
    if any(row["code_changed"] for row in params.rows):
        logger.info("Rows are reused, though the study's code has been edited since.")
