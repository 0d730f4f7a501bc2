"""Fitting again for a new site, on the training rows as that site would have measured them."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..fitting.cross_validation import Judge, aligned
from ..fitting.folds import splits
from ..fitting.model import Model, Stream
from ..fitting.recipes import RIVALS
from ..fitting.training import rivals_in_folds, train
from ..fitting.whole_fit import train_to_level
from ..notes import note, silence, warn
from ..samples.sample import Sample
from .calibration import calibrate
from .site_shift import added_noise, moved_to
from .unseen import seen_among

UNPROVEN = (
    "the detector was adapted without labels, which proves nothing about the new site; calibrate "
    "it there, or judge it on labelled rows"
)


def adapt(origin: Model, rows: Array, prevalence: float | None) -> Model:
    """To unlabelled rows."""
    training, new = _filled(origin), origin.filling(rows)
    parameters = origin.parameters | {"drift": origin.settled["drift"]}
    # Noise becomes the setting drift, which a stated epsilon or another drift rules out.
    is_open = parameters["drift"] is None and origin.settled["standardise"]
    is_open = is_open and isinstance(parameters["epsilon"], str)
    moved: Sample | None
    if noise := is_open and added_noise(training, new, prevalence):
        note(f"these rows are noisier by {noise:g} standard deviations, and it is fitted for that")
        moved, parameters = training, parameters | {"drift": noise}
    elif (moved := moved_to(training, new, prevalence)) is not None:
        note("these rows have moved, and it is fitted again on training rows that are moved alike")
    else:
        note("these rows show no move beyond a change of prevalence, so the scores stay the same")
    model = origin
    if moved is not None:
        with silence():
            model = train_to_level(parameters, origin.seed, moved, origin.filling.sources)
        model = _heir(origin, model)
    return replace(model, origin=origin, adapted_on=rows, unproven=UNPROVEN)


def adapt_with_labels(origin: Model, new: Sample) -> Model:
    """Trains on both sites, and sets the threshold from the new rows' cross-validated scores."""
    model = _heir(origin, _on_both_sites(origin, new))
    model = replace(model, origin=origin, calibration=new)
    scores = np.full(len(new.rows), np.nan)
    for held, judge in adaptation_judges(model):
        scores[held] = judge.decision(new.rows[held])
    if model.level is not None and model.level.delta is not None:
        warn(f"{model.level} now holds only approximately; calibrate on other rows to be exact")
    return calibrate(model, new, scores)


def adaptation_judges(model: Model) -> list[Judge]:
    origin, new = model.origin, model.calibration
    assert origin is not None
    assert new is not None
    rivals = rivals_in_folds(model)
    return [
        (held, aligned(_on_both_sites(origin, new.part(fitted), rivals), model, offset=True))
        for fitted, held in splits(new.labels, model.random(Stream.FOLDS), new.clusters)
    ]


def was_adapted_on(model: Model, sample: Sample) -> bool:
    """Whether some of these rows helped, without their labels, to shape the detector."""
    if model.adapted_on is None or not len(sample.rows):
        return False
    labels = np.zeros(len(sample.rows), int), np.zeros(len(model.adapted_on), int)
    return bool(np.any(seen_among(sample.rows, labels[0], model.adapted_on, labels[1], model)))


def _filled(model: Model) -> Sample:
    return model.sample._replace(rows=model.filling(model.sample.rows))


def _heir(origin: Model, model: Model) -> Model:
    """It keeps the user's settings, the filling that new rows were read with, and the subjects."""
    kept = ("parameters", "filling", "subjects", "site_errors")
    return replace(model, **{name: getattr(origin, name) for name in kept})


def _on_both_sites(origin: Model, new: Sample, rivals: tuple[str, ...] = RIVALS) -> Model:
    training, new = _filled(origin), new._replace(rows=origin.filling(new.rows))
    training = moved_to(training, new.rows, float(new.labels.mean())) or training
    first = max(training.groups.max(), training.clusters.max()) + 2
    new = new._replace(groups=new.groups + first, clusters=new.clusters + first)
    parts: list[Any] = [x if x[0] is not None else None for x in zip(training, new, strict=True)]
    both = Sample._make(own and np.concatenate(own) for own in parts)
    parameters = origin.parameters | {"drift": origin.settled["drift"]}
    with silence():
        model = train(parameters, origin.seed, both, origin.filling.sources, rivals=rivals)
    return replace(model, filling=origin.filling)
