"""Fitting again for a new site, on the training rows as that site would have measured them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..findings import note, silence
from ..fitting.cross_validation import FoldModel, aligned
from ..fitting.folds import splits
from ..fitting.model import Adaptation, Model, Stream
from ..fitting.presets import ALTERNATIVES
from ..fitting.settings import Parameters, checked_levels
from ..fitting.training import alternatives_in_folds, train
from ..fitting.whole_fit import train_to_level
from ..samples.sample import Sample
from .calibration import calibrate
from .prevalence import at_prevalence
from .site_shift import added_noise, moved_to
from .unseen import seen_among

# A quantile of fewer rows would be more noise than signal.
FEWEST_FOR_QUANTILE = 10


def adapt(origin: Model, level: Parameters, rows: Array, prevalence: float | None) -> Model:
    """Adapt to unlabelled rows. ``level`` holds the parameters of the level to aim at."""
    training = _filled(origin)
    new = origin.filling(rows)
    parameters = origin.parameters | level | {"drift": origin.chosen["drift"]}
    # Noise becomes the setting drift, which a stated epsilon or another drift rules out.
    is_open = parameters["drift"] is None and origin.chosen["standardise"]
    is_open = is_open and isinstance(parameters["epsilon"], str)
    moved: Sample | None
    if noise := is_open and added_noise(training, new, prevalence):
        note(f"these rows are noisier by {noise:g} standard deviations, and it is fitted for that")
        moved = training
        parameters = parameters | {"drift": noise}
    elif (moved := moved_to(training, new, prevalence)) is not None:
        note("these rows have moved, and it is fitted again on training rows that are moved alike")
    else:
        note("these rows show no move beyond a change of prevalence, so it is not fitted again")
    if moved is None and checked_levels(level) != origin.levels:
        # The original's threshold is for another level.
        moved = training
    model = origin
    if moved is not None:
        with silence():
            model = train_to_level(parameters, origin.seed, moved, origin.filling.sources)
        model = _in_place_of(origin, model, level)
    if prevalence is not None and len(rows) >= FEWEST_FOR_QUANTILE:
        note(f"the threshold is set for a share of {prevalence:.3g} of H2 among these rows")
        model = at_prevalence(model, rows, prevalence)
    return model.after(Adaptation(origin, rows, has_labels=False))


def adapt_with_labels(origin: Model, level: Parameters, new: Sample) -> Model:
    """Train on both sites, and set the threshold from the new rows' cross-validated scores."""
    model = _in_place_of(origin, _on_both_sites(origin, new), level)
    scores = np.full(len(new.rows), np.nan)
    for held, fold_model in adapted_fold_models(model, origin, new):
        scores[held] = fold_model.decision(new.rows[held])
    model = calibrate(model, new, scores)
    return model.after(Adaptation(origin, new.rows[:0], has_labels=True))


def adapted_fold_models(model: Model, origin: Model, new: Sample) -> list[FoldModel]:
    """Return each fold of the new site's rows, with a model that was adapted without it."""
    alternatives = alternatives_in_folds(model)
    folds = []
    for fitted, held in splits(new.labels, model.random(Stream.FOLDS), new.clusters):
        fold = _on_both_sites(origin, new.part(fitted), alternatives, held=new.part(held))
        folds.append((held, aligned(fold, model, offset=True)))
    return folds


def was_adapted_on(model: Model, sample: Sample) -> bool:
    """Return whether some of these rows helped, without their labels, to shape the detector."""
    if not model.is_adapted or not len(sample.rows):
        return False
    if not len(seen := model.adaptation.unlabelled_rows):
        return False
    unlabelled = Sample.independent(seen, np.zeros(len(seen), int))
    surely, possibly = seen_among(sample.rows, np.zeros(len(sample.rows), int), unlabelled, model)
    return bool(np.any(surely | possibly))


def _filled(model: Model) -> Sample:
    return model.sample._replace(rows=model.filling(model.sample.rows))


def _in_place_of(origin: Model, model: Model, level: Parameters) -> Model:
    """Give a refitted model the user's settings, and what the original knew of its data."""
    return replace(
        model,
        parameters=origin.parameters | level,
        filling=origin.filling,
        unplaced_ids=origin.unplaced_ids,
        site_errors=origin.site_errors,
    )


def _on_both_sites(
    origin: Model,
    new: Sample,
    alternatives: Collection[str] = ALTERNATIVES,
    held: Sample | None = None,
) -> Model:
    """Train on the rows of both sites, without any training row of a subject in ``held``."""
    new = new._replace(rows=origin.filling(new.rows))
    training = _filled(origin)
    if held is not None:
        training = training.part(~training.shares_an_id_with(held))
    training = moved_to(training, new.rows, float(new.labels.mean())) or training
    both = training.followed_by(new)
    parameters = origin.parameters | {"drift": origin.chosen["drift"]}
    with silence():
        model = train(
            parameters, origin.seed, both, origin.filling.sources, alternatives=alternatives
        )
    return replace(model, filling=origin.filling)
