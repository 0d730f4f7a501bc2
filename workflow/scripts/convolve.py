"""Compute the features of a block's test images, under the maps of one convolutional network."""

from importlib import import_module

from _job import running

from study.sampling.trials import HeldOutRows, read_trials
from study.testing.convolving import conditions_rows, protocols_rows, write_test_features
from study.tuning.search import Folds, Form

with running(snakemake) as params:
    held_out = HeldOutRows(snakemake.input.test)

    def asked(trial, training):
        tests = held_out.of(trial)
        if params.condition:
            return conditions_rows(params.condition, params.options, trial, training, tests[0])
        conditions = import_module(params.sampling).conditions(trial, tests, params.options)
        return protocols_rows(conditions, training)

    write_test_features(
        read_trials(snakemake.input.train, params.sizes, params.numbers),
        Form(**params.form),
        Folds(**params.folds),
        params.feature_maps,
        asked,
        snakemake.output.features,
    )
