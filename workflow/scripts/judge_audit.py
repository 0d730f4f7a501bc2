"""Judge whether each guarantee was kept in the simulations."""

import pandas as pd
from _job import running

from study.audit.verdict import judged
from study.store import write_csv

with running(snakemake):
    trials = pd.concat(map(pd.read_csv, snakemake.input.trials))
    write_csv(snakemake.output.cells, judged(trials))
