"""Thresholds that keep a level, and the null scores behind p-values."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..guarantees.levels import NullScores, rows_needed
from ..samples.sample import Reading, Sample, one_row_each
from ..samples.subjects import how_to_overrule
from .cross_validation import SCORED_ROWS, FoldModel, fold_models, held_out_scores, kept_out
from .model import Model, Stream
from .settings import Level

# Subjects that a level with delta leaves for training, at the least.
LEAST_FITTED = 3
# Under Gaussian drift, each held-out row gives this many noisy ones.
NOISY_COPIES = 5


class UnassuredLevel(ValueError):
    """There are too few independent rows for a level."""


def require_rows(levels: tuple[Level, ...], labels: Array, subjects: Array, fitting: bool) -> None:
    """Raise an error if the user's subjects are too few for a level."""
    for level in levels:
        count = len(np.unique(subjects[labels == level.k]))
        needed = rows_needed(level.alpha, level.delta)
        to_fit = LEAST_FITTED if fitting and level.delta else 0
        if count < needed + to_fit:
            parts = f" ({needed} to set the threshold and {to_fit} to fit on)" if to_fit else ""
            raise UnassuredLevel(
                f"{level} needs at least {needed + to_fit} independent rows of the "
                f"{('null', 'positive')[level.k]} class{parts}, and there are {count}; add rows or "
                "ask for less"
            )


def reference_scores(
    model: Model, sample: Sample, k: int, columns: list[Array]
) -> NullScores | None:
    """Return the held-out nonconformity scores of class k, which are high where it errs.

    Each of ``columns`` holds scores of shape (n, m) under one condition for which the level must
    hold. A row that was not held out has NaN.
    """
    scored = np.flatnonzero((sample.labels == k) & ~np.isnan(columns[0][:, 0]))
    if model.is_strict:
        # A strict level needs independent scores, so each subject gives only one.
        columns = [column[:, :1] for column in columns]
    sign = 1 if k == 0 else -1
    parts = []
    for reading in _readings_for_level(model, sample.part(scored)):
        for column in columns:
            scores = column[scored[reading.positions]]
            subjects = np.repeat(reading.subjects, scores.shape[1])
            parts.append((sign * scores.ravel(), subjects))
    return NullScores.of(parts) if parts else None


def _readings_for_level(model: Model, sample: Sample) -> list[Reading]:
    """Return the readings of one class on which a level must hold. None of them is empty."""
    if not model.is_strict:
        # A suspicion may weaken a strict level. It would only cost power under one on average.
        return [sample.declared()] if len(sample.rows) else []
    random = model.random(Stream.LEVEL)
    readings = []
    for positions, subjects in sample.readings():
        chosen = one_row_each(subjects, random)
        if len(chosen):
            readings.append(Reading(positions[chosen], subjects[chosen]))
    return readings


def at_levels(model: Model, scores: dict[int, NullScores | None], balanced: float = 0.0) -> Model:
    """Move the thresholds to the model's levels. ``scores`` are those of each guarded class."""
    thresholds = {}
    unassured = []
    for level in model.levels:
        reference = scores[level.k]
        count = 0 if reference is None else reference.count
        needed = rows_needed(level.alpha, level.delta)
        if count < needed:
            unassured.append(
                f"{level} cannot be assured: it needs {needed} independent held-out rows of its "
                f"class, and only {count} are left once subjects and dependent rows count once"
            )
        if reference is not None:
            thresholds[level.k] = threshold_of(level, reference)
    if scores.get(0) is not None:
        model = model.caching(null_scores=scores[0])
    return replace(model.with_thresholds(thresholds, balanced), unassured=tuple(unassured))


def assured(model: Model) -> Model:
    for problem in model.unassured:
        raise UnassuredLevel(f"{problem}; add rows or ask for less. {how_to_overrule()}")
    return model


def threshold_of(level: Level, reference: NullScores) -> float:
    """Return the threshold that keeps a level, from the nonconformity scores of its class."""
    return (1 - 2 * level.k) * reference.threshold(level.alpha, level.delta)


def scores_for_levels(model: Model) -> dict[int, NullScores | None]:
    """Return the held-out scores of each class that a level guards."""
    folds = folds_for_level(model, model.levels[0].k)
    scores = {level.k: cross_validated_scores(model, level.k, folds) for level in model.levels}
    if model.is_strict and model.sample.is_in_doubt:
        # Whole clusters were kept out. In a sorted file those are no random sample of the rows, so
        # the level must also hold on the scores of all rows.
        every_fold = list(fold_models(model, keep_settings=True, enough=np.inf))
        for k, of_kept_out in scores.items():
            of_all = cross_validated_scores(model, k, every_fold)
            if of_kept_out is not None and of_all is not None:
                scores[k] = of_kept_out.together_with(of_all)
    return scores


def folds_for_level(model: Model, k: int) -> list[FoldModel]:
    """Return the folds whose held rows set the level of class k."""
    if model.is_strict and any(level.k == k for level in model.levels):
        return [(np.flatnonzero(kept_out(model.sample, model.levels, model.seed)), model)]
    enough = np.inf if model.levels else SCORED_ROWS
    return list(fold_models(model, keep_settings=True, enough=enough))


def cross_validated_scores(model: Model, k: int, folds: list[FoldModel]) -> NullScores | None:
    """Return the held-out scores of class k, as it is and under the model's drift."""
    sample = model.sample
    random = model.random(Stream.LEVEL)

    def scores_of(rows: Array) -> Array:
        return held_out_scores(model, sample._replace(rows=rows), folds)

    columns = [scores_of(sample.rows)[:, None]]
    if sample.variants is not None:
        columns += [scores_of(rows)[:, None] for rows in sample.variants.swapaxes(0, 1)[1:]]
    elif model.drift is not None:
        rows = model.filling(sample.rows)
        detector = model.detector
        noise = np.sqrt(detector.epsilon[k]) * detector.units
        noisy = (rows + noise * random.standard_normal(rows.shape) for _ in range(NOISY_COPIES))
        columns.append(np.column_stack(list(map(scores_of, noisy))))
    return reference_scores(model, sample, k, columns)


def with_null_scores(model: Model, folds: list[FoldModel] | None = None) -> Model:
    """Return the model with the scores behind its p-values, unless it has too few rows for any.

    They come from the ``folds`` of the bounds' first repeat, so that a fit pays for those once.
    """
    if model.cache.null_scores is not None:
        return model
    scores = None
    if model.is_calibrated:
        scores = reference_scores(model, model.calibration.sample, 0, [model.calibration.scores])
    if scores is None and model.sample.has_rows:
        # A file of an earlier format keeps the p-values that it had.
        folds = (
            (folds or list(fold_models(model))) if model.hides_rows else folds_for_level(model, 0)
        )
        scores = cross_validated_scores(model, 0, folds)
    return model.caching(null_scores=scores)
