"""Say what the finished study cost."""

import sys
from pathlib import Path

from _job import running

from study.provenance.cost import cost_table

with running(snakemake) as params:
    print(cost_table(Path(params.folder), params.jobs, snakemake.input.records), file=sys.stderr)
