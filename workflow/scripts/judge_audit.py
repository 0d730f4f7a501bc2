import job
import pandas as pd

from study.audit.verdict import judged
from study.store import write_csv

job.start(snakemake)
write_csv(snakemake.output.cells, judged(pd.concat(map(pd.read_csv, snakemake.input))))
