"""Build one map's features for the folds of a block."""

from _job import running

from study.sampling.trials import read_trials
from study.tuning.search import Folds, Form
from study.tuning.shared_features import write_features

with running(snakemake) as params:
    write_features(
        read_trials(snakemake.input.train, params.sizes, params.numbers),
        Form(**params.form),
        Folds(**params.folds),
        params.feature_map,
        snakemake.output.features,
    )
