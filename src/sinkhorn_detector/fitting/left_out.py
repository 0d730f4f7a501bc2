"""Held-out scores of the map "table" at almost no cost.

At its wide margin the detector is near the ridge discriminant of the same features, for which the
effect of leaving a row out has a closed form.
"""

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..features.columns import tamed
from ..features.fisher import class_weights, discriminant, effective_rows, evidence
from ..features.gaussian import log_kernel
from ..features.table import all_whitened
from .balancing import balance
from .candidates import Setting
from .folds import splits
from .sample import Sample
from .settings import GivenSettings
from .splits import by_class, capped

# Of each class. In a larger sample no row has any pull.
MAX_ROWS = 2000
NOISY_DRAWS = 16
# The rival Gaussian kernel: its rows of each class, scale and ridge, and the gain in log likelihood
# that it must show, in all and for each row.
RIVAL_ROWS, RIVAL_SCALE, RIVAL_RIDGE = 150, 1.5, 0.1
RIVAL_GAIN, RIVAL_GAIN_PER_ROW = 2.0, 0.15


def left_out_scores(
    detector: Detector, sample: Sample, noisy: bool, random: np.random.Generator
) -> tuple[Array, Sample]:
    """Scores of shape (n, draws) for some of the rows, each without its subject's own pull."""
    count, feature_map = len(sample.rows), detector.feature_map
    effective = effective_rows(*np.bincount(sample.labels))
    sample = sample.part(capped(np.arange(count), sample.labels, MAX_ROWS, random))
    if noisy:
        draws = max(min(NOISY_DRAWS, 2 * MAX_ROWS // len(sample.rows) // 2 * 2), 2)
        features = feature_map.clouds(sample.rows, max(detector.epsilon), draws, random)
    else:
        features = feature_map.transform(sample.rows)[:, None]
    scores = -features @ detector.theta
    if count > 2 * MAX_ROWS:
        return scores, sample
    weights = class_weights(sample.labels) * (effective / len(sample.rows))
    if noisy:
        whitened = features.mean(axis=1)[:, :-1] * feature_map.norm
    else:
        whitened = all_whitened(feature_map.state, sample.rows[:, feature_map.columns])
    groups = sample.groups if min(sample.subjects()) >= 3 else None
    fitted, pull = discriminant(whitened, sample.labels, weights, groups)
    slope = (weights * fitted) @ scores.mean(axis=1) / ((weights * fitted) @ fitted + 1e-300)
    return scores - slope * pull[:, None], sample


def left_out_threshold(scores: Array, sample: Sample) -> float:
    """The balanced threshold, shrunk towards the middle of the two classes' mean scores."""
    if (count := min(sample.subjects())) < 2:
        return 0.0
    null, other = (own.ravel() for own in by_class(scores, sample.labels))
    middle = float(null.mean() + other.mean()) / 2
    return middle + balance(null - middle, other - middle, count).threshold


def discriminant_scores(
    given: GivenSettings, setting: Setting, sample: Sample, random: np.random.Generator
) -> Array:
    """Cross-validated, columns' weights included: those leak into the closed form, which does the
    threshold no harm but would make noise look like a signal. NaN for rows not held out."""
    scores = np.full(len(sample.rows), np.nan)
    for fitted, held in splits(sample.labels, random, sample.groups):
        samples = by_class(sample.rows[fitted], sample.labels[fitted])
        feature_map = setting.feature_map(given, samples, random)
        first, second = (feature_map.transform(rows).mean(axis=0) for rows in samples)
        scores[held] = feature_map.transform(sample.rows[held]) @ (second - first)
    return scores


def gaussian_is_better(scores: Array, sample: Sample) -> bool:
    """Whether a Gaussian kernel on all columns alike clearly predicts left-out rows better than
    these scores do, as when the classes are mixtures that no column tells apart."""
    count = min(sample.subjects())
    if count < 3:
        return False
    some = capped(np.arange(len(scores)), sample.labels, RIVAL_ROWS, np.random.default_rng(0))
    rows, labels, groups = sample.part(some)
    rows = tamed(rows)[1]
    rows = rows - rows.mean(axis=0)
    rows /= np.sqrt(np.vdot(rows, rows) / len(rows)) or 1.0
    targets, same = 2.0 * labels - 1, np.flatnonzero(np.bincount(groups) > 1)
    kernel = np.exp(RIVAL_SCALE**2 * log_kernel(rows, rows))
    inverse = np.linalg.inv(kernel + 1 + np.diag(RIVAL_RIDGE / class_weights(labels)))
    dual = inverse @ targets
    residuals = dual / np.diag(inverse)
    for own in (np.flatnonzero(groups == group) for group in same):
        residuals[own] = np.linalg.solve(inverse[np.ix_(own, own)], dual[own])
    gain = evidence(targets - residuals, labels) - evidence(scores[some].mean(axis=1), labels)
    return gain > max(RIVAL_GAIN, RIVAL_GAIN_PER_ROW * np.bincount(labels).min())
