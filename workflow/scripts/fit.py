"""Score one point of the paper's grid on the held rows, with one solver."""

from _job import running, with_progress

from study.tuning.papers_grid import write_scores
from study.tuning.tasks import rounds, tasks_of

with running(snakemake) as params:
    work = with_progress(rounds(tasks_of(params.job, snakemake.input.train)), snakemake)
    write_scores(work, snakemake.input.features[0], snakemake.output.scores)
