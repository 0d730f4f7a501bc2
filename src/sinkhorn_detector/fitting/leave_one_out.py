"""Held-out scores of the map "table" at almost no cost.

At its wide margin the detector is near the ridge discriminant of the same features, for which the
effect of leaving a row out has a closed form.
"""

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..features.fisher import class_weights, discriminant, effective_rows
from ..features.table import all_whitened
from ..samples.sample import Sample, by_class, capped
from .balancing import balance
from .plan import Plan

# Of each class. In a larger sample no row has any leverage.
MAX_ROWS = 2000
NOISY_DRAWS = 16


def leave_one_out_scores(
    plan: Plan, detector: Detector, sample: Sample, random: np.random.Generator
) -> tuple[Array, Sample]:
    """Score some of the rows, each as if its cluster had been left out of the fit.

    It returns scores of shape (n, draws), and the sample of those rows.
    """
    count = len(sample.rows)
    feature_map = detector.feature_map
    effective = effective_rows(np.bincount(sample.labels))
    sample = sample.part(capped(np.arange(count), sample.labels, MAX_ROWS, random))
    draws = max(min(NOISY_DRAWS, 2 * MAX_ROWS // len(sample.rows) // 2 * 2), 2)
    features = plan.as_tested(feature_map, sample, draws, random)
    scores = -features @ detector.theta
    if count > 2 * MAX_ROWS:
        return scores, sample
    weights = class_weights(sample.labels) * (effective / len(sample.rows))
    if features.shape[1] > 1:
        whitened = features.mean(axis=1)[:, :-1] * feature_map.norm
    else:
        whitened = all_whitened(feature_map.state, sample.rows[:, feature_map.columns])
    clusters = sample.clusters if min(sample.counts()) >= 3 else None
    fitted, correction = discriminant(whitened, sample.labels, weights, clusters)
    slope = (weights * fitted) @ scores.mean(axis=1) / ((weights * fitted) @ fitted + 1e-300)
    return scores - slope * correction[:, None], sample


def leave_one_out_threshold(scores: Array, sample: Sample) -> float:
    """Return the balanced threshold, shrunk towards the middle of the two classes' mean scores."""
    if (count := min(sample.counts())) < 2:
        return 0.0
    null, other = (class_scores.ravel() for class_scores in by_class(scores, sample.labels))
    middle = float(null.mean() + other.mean()) / 2
    return middle + balance(null - middle, other - middle, count).threshold
