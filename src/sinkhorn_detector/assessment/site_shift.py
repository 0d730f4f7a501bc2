"""What unlabelled rows say of their site: how it has moved, or how much noisier it is.

The site's mean is (1 - p) mu_1 + p mu_2 + shift, for an unknown prevalence p and a normal shift of
an unknown size, which may be 0. The part of the difference that does not lie along mu_2 - mu_1
tells that size, and where the classes lie well apart, the shape of the rows tells p. So a change of
prevalence alone is no shift; and nor, unless that shape shows it, is a shift along mu_2 - mu_1.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from ..arrays import Array
from ..features.columns import log_scales, on_log_scale, two_valued, varies, winsorised
from ..samples.sample import Sample, by_class, capped

# The prior: prevalences, of a Beta(9, 9) law once the site has moved, and sizes of the shift in
# standard deviations. No shift is as likely as all the others.
PREVALENCES = np.linspace(0.025, 0.975, 20)
PREVALENCE_POWER = 8
SIZES = np.array([0, 0.1, 0.2, 0.35, 0.6, 1, 2, 4])
# The share of the identity in the columns' correlations, and the rows that estimate them.
SHRINKAGE = 0.5
MAX_ROWS = 2000
# The most rows of a class whose shape is compared.
SHAPE_ROWS = 250
# Noise is declared if rows lie farther out by so many standard errors, and three quarters of the
# columns have this much more variance.
NOISE_ERRORS = 3.0
NOISE_RATIO = 1.15


class Shift(NamedTuple):
    # The probability that the site has moved.
    probability: float
    prevalence: float
    # A training row x becomes centre + offset + (x - centre) gain.
    centre: Array
    offset: Array
    gain: Array


def _shape_fit(rows: Array, labels: Array, new: Array, mixes: Array) -> Array:
    """Return the log likelihood of the new rows' shape under each mixture of the classes.

    The shape is taken along the line between the class means, whatever its centre and spread.

    Two clear humps give the prevalence away.
    """
    rows, new = (x - rows.mean(axis=0) for x in (rows, new))
    counts = np.bincount(labels)
    means = np.array([x.mean(axis=0) for x in by_class(rows, labels)])
    # Each training row is left out of its class's mean, which it would flatter.
    self_influence = (rows - means[labels]) * (
        (2 * labels - 1) / np.maximum(counts - 1, 1)[labels]
    )[:, None]
    some = capped(np.arange(len(rows)), labels, SHAPE_ROWS, np.random.default_rng(0))
    old = ((means[1] - means[0] - self_influence) * rows).sum(axis=1)[some]
    labels = labels[some]
    seen = (new @ (means[1] - means[0]))[:: len(new) // (2 * SHAPE_ROWS) + 1]
    if counts.min() < 3 or not seen.std():
        return np.zeros(len(mixes))
    seen = (seen - seen.mean()) / seen.std()
    found = []
    width = 0.5 * np.mean([x.std() for x in by_class(old, labels)]) + 0.1 * old.std() + 1e-100
    for weights in (mixes / np.bincount(labels))[:, labels]:
        centred = old - weights @ old
        spread = np.sqrt(weights @ centred**2 + width**2)
        density = np.exp(-(((seen[:, None] * spread - centred) / width) ** 2) / 2) @ weights
        # The floor keeps a few odd rows from deciding.
        found.append(np.log(density * spread / width + 0.02).mean())
    return np.array(found) * 2 / (1 / len(seen) + 1 / len(old))


def _shift(sample: Sample, new: Array, prevalence: float | None) -> Shift:
    rows = sample.rows
    labels = sample.labels
    is_binary = two_valued(np.vstack([rows, new]))
    rows, new = (np.add(*winsorised(x)) for x in (rows, new))
    means = np.array([class_rows.mean(axis=0) for class_rows in by_class(rows, labels)])
    variances = np.array([class_rows.var(axis=0) for class_rows in by_class(rows, labels)])
    spreads = np.sqrt((variances.mean(axis=0) + new.var(axis=0)) / 2)
    used = varies(np.vstack([rows, new])) & (spreads > 0)
    spreads[~used] = np.inf
    parts = rows - means[labels], new - new.mean(axis=0)
    residuals = np.vstack([x[:: len(x) // MAX_ROWS + 1] for x in parts]) / spreads
    _, strengths, axes = np.linalg.svd(residuals / np.sqrt(len(residuals)), full_matrices=False)
    shares = PREVALENCES if prevalence is None else np.array([prevalence])
    mixes = np.column_stack([1 - shares, shares])
    gaps = (new.mean(axis=0) - mixes @ means) / spreads
    # Along the principal axes, and then in the rest of the space together.
    squares = np.square(gaps @ axes.T)
    kept = strengths > 1e-9
    distances = (squares * kept) @ (1 / ((1 - SHRINKAGE) * strengths**2 + SHRINKAGE))
    distances += (np.square(gaps).sum(axis=1) - squares @ kept) / SHRINKAGE
    # Rows of one subject are no more use than one.
    counts = np.maximum(sample.counts(), 1)
    sampling = mixes**2 @ (1 / counts) + len(rows) / counts.sum() / len(new)
    totals = sampling[:, None] + SIZES**2
    prior = np.outer((shares * (1 - shares) + 1e-9) ** PREVALENCE_POWER, np.ones(len(SIZES)))
    prior[:, 0] = 1
    prior *= np.where(SIZES, 1 / (len(SIZES) - 1), 1) / prior.sum(axis=0)
    prior *= softmax(_shape_fit(rows / spreads, labels, new / spreads, mixes))[:, None] + 1e-12
    weights = softmax(
        np.log(prior) - (distances[:, None] / totals + used.sum() * np.log(totals)) / 2
    )
    share = float(weights.sum(axis=1) @ shares)
    moved = float(weights[:, 1:].sum())
    spreads[~used] = 0
    offset = (weights * SIZES**2 / totals).sum(axis=1) @ gaps * spreads
    mix = np.array([1 - share, share])
    floor = 0.05 * spreads**2 + 1e-300
    expected = mix @ variances + mix.prod() * (means[1] - means[0]) ** 2
    gain = ((new.var(axis=0) + floor) / (expected + floor)) ** (moved / 2)
    return Shift(moved, share, mix @ means, offset, np.where(is_binary | ~used, 1, gain))


def moved_to(sample: Sample, new: Array, prevalence: float | None) -> Sample | None:
    """Return the sample as the new site would have measured it.

    The result is None if the site seems not to have moved. Neither the sample nor the new rows may
    have missing cells. Skewed columns move on their log scale.
    """
    floors, knees = log_scales(np.vstack([sample.rows, new]))
    seen, new = (on_log_scale(x, floors, knees) for x in (sample.rows, new))
    shift = _shift(sample._replace(rows=seen), new, prevalence)
    skewed = np.isfinite(knees)
    if shift.probability < 0.5:
        return None

    def move(rows: Array) -> Array:
        rows = on_log_scale(rows, floors, knees)
        rows = shift.centre + shift.offset + (rows - shift.centre) * shift.gain
        steps = np.clip((rows[:, skewed] - floors[skewed]) / knees[skewed], -50, 50)
        rows[:, skewed] = floors[skewed] + knees[skewed] * np.sinh(steps)
        return rows

    variants = None if sample.variants is None else np.array(list(map(move, sample.variants)))
    return sample._replace(rows=move(sample.rows), variants=variants)


def added_noise(sample: Sample, new: Array, prevalence: float | None) -> float:
    """Return the new rows' added noise, in standard deviations of the training columns.

    It is 0 unless they are clearly more scattered in most columns, about the same means.
    """
    used = varies(sample.rows)
    sample = sample._replace(rows=sample.rows[:, used])
    new = new[:, used]
    if not used.any() or min(len(new), *sample.counts()) < 3:
        return 0.0
    both = np.vstack([sample.rows, new])
    scatter = np.abs((both - np.median(both, axis=0)) / both.std(axis=0)).mean(axis=1)
    old = by_class(scatter[: -len(new)], sample.labels)
    new_scatter = scatter[-len(new) :]
    shift = _shift(sample, new, prevalence)
    mix = np.array([1 - shift.prevalence, shift.prevalence])
    variance = new_scatter.var() / len(new_scatter) + mix**2 @ np.divide(
        [x.var() for x in old], sample.counts()
    )
    if new_scatter.mean() - mix @ [x.mean() for x in old] < NOISE_ERRORS * np.sqrt(variance):
        return 0.0
    weights = (mix / np.bincount(sample.labels))[sample.labels]
    expected = weights @ (sample.rows - weights @ sample.rows) ** 2
    excess = (new.var(axis=0) - expected) / sample.rows.var(axis=0)
    spreads = both.std(axis=0)
    moves = np.abs(new.mean(axis=0) - weights @ sample.rows) / spreads
    if np.quantile(excess, 0.25) < NOISE_RATIO - 1 or np.median(moves) > 0.25:
        return 0.0
    return round(float(np.sqrt(np.median(excess))), 2)
