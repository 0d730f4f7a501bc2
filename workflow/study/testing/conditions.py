"""Testing a method's saved detectors under one further condition, such as drift."""

from collections.abc import Callable, Iterable, Iterator
from importlib import import_module

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import using_cache

from ..features.cache import ActivationCache
from ..methods.base import Options
from ..sampling.trials import Condition, HeldOutRows, Row, Trial
from ..training import Training
from ..tuning.saved_models import ForTesting, read_model
from ..tuning.search import Form


def measured(
    condition: str,
    options: Options,
    trial: Trial,
    training: Training,
    clean: Condition,
    decision: Callable[[Array], Array],
) -> list[Row]:
    measure = import_module(f"study.testing.{condition}").measure
    rows = training.prepare(clean.rows)
    return list(measure(decision, training, rows, clean.labels, options, trial.random(condition)))


def rows_under(
    condition: str,
    options: Options,
    trials: Iterable[Trial],
    held_out: HeldOutRows,
    form: Form,
    models: str,
    convolved: list[str],
) -> Iterator[Row]:
    for trial in trials:
        decision = read_model(models, trial, ForTesting).decision
        training = trial.whole(form.own_units, form.on_pixels)
        with using_cache(ActivationCache.from_files(convolved, trial.name)):
            found = measured(condition, options, trial, training, held_out.of(trial)[0], decision)
        yield from ({"key": trial.key, "trial": trial.facts["trial"], **row} for row in found)
