"""Score a part of one method's grid on the folds of a block."""

from _job import running, with_progress

from study.sampling.trials import read_trials
from study.tuning.estimators import Estimator
from study.tuning.scoring import write_scores
from study.tuning.search import Folds, Form

with running(snakemake) as params:
    write_scores(
        with_progress(read_trials(snakemake.input.train, params.sizes, params.numbers), snakemake),
        Form(**params.form),
        Folds(**params.folds),
        Estimator.load(**params.estimator),
        params.points,
        list(zip(params.feature_maps, snakemake.input.features, strict=True)),
        snakemake.output.scores,
    )
