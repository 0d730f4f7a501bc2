"""The whole fit: training and then the level, and its cross-validation."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state
from tqdm import tqdm

from ..arrays import Array
from ..guarantees.levels import NullScores, rows_needed
from .chance import warn_if_few
from .drift import FROM_SITES, between_sites
from .folds import splits
from .model import Model, Stream, stream
from .sample import Sample, without_copies
from .settings import GivenSettings, Parameters, checked_level, checked_settings
from .splits import by_class
from .training import train

# Folds are held out until each class has had this many rows scored.
ENOUGH_HELD_ROWS = 400
# Null subjects that the strict level leaves for training, at the least.
LEAST_FITTED = 3
# Under drift, p-values and the level are about noisy rows, and each held-out row gives this many.
NOISY_COPIES = 5


def fit_model(
    parameters: Parameters, sample: Sample, sites: Any = None, quiet: bool = False
) -> Model:
    """``quiet`` leaves the check against chance to a caller that cross-validates."""
    settled = dict(parameters)
    if isinstance(parameters["drift"], str) and parameters["drift"] == FROM_SITES:
        settled["drift"] = between_sites(sample.rows, sample.labels, sites)
    alpha, delta = checked_level(parameters)
    if alpha is not None:
        require_null_rows(sample.subjects()[0], alpha, delta, LEAST_FITTED if delta else 0)
    seed = int(check_random_state(parameters["random_state"]).randint(2**31))
    model = _fit(settled, seed, sample, checked=not quiet)
    warn_if_few(sample)
    _warn_if_unproven(model)
    return replace(model, parameters=parameters)


def require_null_rows(count: int, alpha: float, delta: float | None, to_fit: int = 0) -> None:
    if count < (needed := rows_needed(alpha, delta)) + to_fit:
        level = f"alpha={alpha:g}" + (f" with delta={delta:g}" if delta else "")
        parts = f" ({needed} to set the threshold and {to_fit} to fit on)" if to_fit else ""
        raise ValueError(
            f"{level} needs at least {needed + to_fit} independent rows of the null class{parts}, "
            f"and there are {count}; add rows or raise alpha"
        )


def _warn_if_unproven(model: Model) -> None:
    solution, method = model.solution, model.parameters["method"]
    if solution.status == "optimal":
        return
    other = "" if method == "cvar" else ' or use method="cvar"'
    ending, advice = {
        "time_limit": ("stopped at its time limit", "raise time_limit"),
        "inaccurate": ("ended inaccurate", "try another margin or fewer features"),
    }[solution.status]
    warnings.warn(
        f"{method} {ending}, with the optimum between {solution.lower_bound:.4f} and "
        f"{solution.value:.4f}; the detector's bounds hold, but for a better one {advice}{other}",
        ConvergenceWarning,
        stacklevel=4,
    )


def _fit(parameters: Parameters, seed: int, sample: Sample, checked: bool = False) -> Model:
    given, (alpha, delta) = checked_settings(parameters, sample.rows), checked_level(parameters)
    if alpha is None or delta is None:
        model = train(given, parameters, seed, sample, checked)
        if alpha is None:
            return model
        null_scores = cross_validated_null_scores(model)
        return model.with_threshold(null_scores.threshold(alpha, None), null_scores)
    # The strict level is exact, so its null rows are kept out of training altogether.
    sample, random = without_copies(sample), stream(seed, Stream.LEVEL)
    subjects = random.permutation(np.unique(sample.of_class(0).groups))
    count = min(max(rows_needed(alpha, delta), len(subjects) // 2), max(len(subjects) - 2, 1))
    kept_out = np.isin(sample.groups, subjects[:count])
    if not sample.part(~kept_out).of_class(1).rows.size:
        raise ValueError("delta keeps null subjects out of training, and they hold every H2 row")
    model = train(given, parameters, seed, sample.part(~kept_out), checked)
    null = one_row_each(sample.part(kept_out).of_class(0), random)
    null_scores = NullScores.of(*_null_scores(model, null, 1, random))
    samples = by_class(sample.rows / model.detector.units, sample.labels)
    model = replace(
        model,
        detector=replace(model.detector, samples=samples),
        groups=np.concatenate(by_class(sample.groups, sample.labels)),
    )
    return model.with_threshold(null_scores.threshold(alpha, delta), null_scores)


def one_row_each(sample: Sample, random: np.random.Generator) -> Sample:
    """A random row of each subject."""
    order = random.permutation(len(sample.rows))
    return sample.part(order[np.unique(sample.groups[order], return_index=True)[1]])


def _null_scores(
    model: Model, null: Sample, copies: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """The scores of null rows, with the model's drift if it has one, and their subjects."""
    detector = model.detector
    if model.drift is None:
        return detector.decision(null.rows), null.groups
    rows = np.repeat(null.rows, copies, axis=0)
    rows += np.sqrt(detector.epsilon[0]) * detector.units * random.standard_normal(rows.shape)
    return detector.decision(rows), np.repeat(null.groups, copies)


def fold_models(
    model: Model, enough: float = ENOUGH_HELD_ROWS, settled: GivenSettings | None = None
) -> Iterator[tuple[Array, Model]]:
    """For each fold, the index of its rows in ``model.sample``, and the whole fit without them; or
    only the training with ``settled`` settings."""
    if model.groups is None:
        raise ValueError(
            "this detector was saved in format 1, whose fit cannot be cross-validated; fit it "
            "again, or give it rows that it was not trained on (to calibrate, or for bounds)"
        )
    sample, parameters = model.sample, {**model.parameters, "drift": model.drift}
    folds = splits(sample.labels, model.random(Stream.FOLDS), sample.groups, enough)
    for fitted, held in tqdm(folds, "cross-validating", delay=5, disable=None, leave=False):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if settled is None:
                fold = _fit(parameters, model.seed, sample.part(fitted))
            else:
                fold = train(settled, parameters, model.seed, sample.part(fitted))
        yield held, fold


def _rescaling(fold: Model, model: Model) -> float:
    """What puts a fold's scores on the model's scale: the ratio of their class gaps."""

    def gap(own: Model) -> float:
        parts = (rows[:: len(rows) // ENOUGH_HELD_ROWS + 1] for rows in own.detector.samples)
        first, second = (own.detector.decision(x * own.detector.units).mean() for x in parts)
        return float(second - first)

    return gap(model) / gap(fold) if min(gap(model), gap(fold)) > 1e-9 else 1.0


def cross_validated_null_scores(model: Model) -> NullScores:
    """For a model whose threshold has not been moved to a level."""
    sample, random, alpha = model.sample, model.random(Stream.LEVEL), model.parameters["alpha"]
    if model.held_out is not None and model.drift is None:
        known = (sample.labels == 0) & ~np.isnan(model.held_out)
        parts = [(model.held_out[known], sample.groups[known])]
    else:
        # A level needs every fold, as it counts subjects, and the scale of the model's own scores.
        folds = fold_models(model) if alpha is None else fold_models(model, np.inf, model.settled)
        parts = []
        for held, fold in folds:
            scores, groups = _null_scores(fold, sample.part(held).of_class(0), NOISY_COPIES, random)
            parts.append((scores * _rescaling(fold, model), groups))
    if not any(len(scores) for scores, _ in parts):
        raise ValueError("p-values and a level need at least 2 independent rows of each class")
    return NullScores.of(*map(np.concatenate, zip(*parts, strict=True)))


def with_null_scores(model: Model) -> Model:
    if model.null_scores is not None:
        return model
    return replace(model, null_scores=cross_validated_null_scores(model))


def with_held_out(model: Model) -> Model:
    if model.held_out is not None:
        return model
    rows = model.sample.rows
    scores = np.full(len(rows), np.nan)
    for held, fold in fold_models(model):
        scores[held] = fold.detector.decision(rows[held]) * _rescaling(fold, model)
    return replace(model, held_out=scores)
