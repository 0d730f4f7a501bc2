"""Choose one method's grid point in each trial of a block, refit it, and test it."""

from importlib import import_module

from _job import running, with_progress

from study.sampling.trials import HeldOutRows, read_trials
from study.store import write_json
from study.testing.evaluation import Tuned, evaluate
from study.tuning.estimators import Estimator
from study.tuning.refit import Rules
from study.tuning.scoring import read_scores
from study.tuning.search import Folds, Form

with running(snakemake) as params:
    method = Tuned(
        Estimator.load(**params.estimator),
        Form(**params.form),
        Folds(**params.folds),
        Rules(**params.rules),
        params.points,
        read_scores(snakemake.input.scores, params.points),
        *snakemake.input.base,
    )
    held_out = HeldOutRows(snakemake.input.test)
    conditions = import_module(params.sampling).conditions
    tables = evaluate(
        with_progress(read_trials(snakemake.input.train, params.sizes, params.numbers), snakemake),
        method,
        lambda trial: conditions(trial, held_out.of(trial), params.protocol),
        snakemake.input.convolved,
        snakemake.output.models,
        params.saved_size,
        params.saved_trials,
        params.is_a_base,
    )
    write_json(snakemake.output.results, tables)
