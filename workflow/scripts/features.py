"""Build the features of the rows and clouds at one ε of the paper's grid."""

from _job import running

from study.tuning.papers_grid import write_features
from study.tuning.tasks import rounds, tasks_of

with running(snakemake) as params:
    write_features(rounds(tasks_of(params.job, snakemake.input.train)), snakemake.output.features)
