"""Partial whitening, after which Fisher's discriminant is the difference of the class means."""

from collections.abc import Iterable

import numpy as np

from ..arrays import Array

# Added to the scatter of features whose kernel is about 1 on its diagonal. Noisy clouds leave
# little to learn beyond the main directions.
RIDGE = 1.0
NOISY_RIDGE = 4.0
# The gain in log likelihood that counts as clear.
CLEAR_GAIN = 2.0
# A share of the variance that is left unexplained in any case, so that the difference between two
# nearly perfect predictions counts for little.
UNEXPLAINED = 0.02
# The weight of a common shift beside the rows' own scatter, and the share of the log likelihood
# that shrinking it may cost.
STEADINESS = 3.0
BEARABLE_LOSS = 0.35
# A common shift is left alone below this share of the way from the boundary to a class's mean.
COLLAPSE = 0.5


def class_weights(labels: Array) -> Array:
    """Return the weights of mean 1 under which both classes weigh the same."""
    return len(labels) / (2 * np.bincount(labels)[labels])


def effective_rows(class_sizes: Iterable[int]) -> float:
    """Return the size of a balanced sample that tells the classes apart as well as this one."""
    first, second = class_sizes
    return 4 * first * second / (first + second)


def likelihood_gain(left_out: Array, labels: Array) -> float:
    """Return how much these held-out scores add to the normal log likelihood of the classes."""
    weights = class_weights(labels) / len(labels)
    centred = left_out - weights @ left_out
    covariance = max(weights @ (centred * (2 * labels - 1)), 0)
    explained = covariance**2 / (weights @ centred**2 + 1e-300)
    return float(-np.bincount(labels).min() * np.log(1 + UNEXPLAINED - explained))


def whitening(features: Array, labels: Array, count: float, shifts: Array | None) -> Array:
    """Return (scatter + ridge)^(-1/2), for the scatter of ``count`` rows like these.

    Its columns are in rising order of variance. Features of noisy clouds have no ``shifts``.

    The matrix also shrinks the directions ``shifts``, in which all far rows move alike and so would
    all get one class; unless the classes clearly differ in just that way, as in their spread.
    """
    weights = class_weights(labels) * (count / len(labels))
    centred = features - weights @ features / count
    values, axes = np.linalg.eigh((centred.T * weights) @ centred)
    if shifts is None:
        return axes / np.sqrt(values + NOISY_RIDGE)

    def support(transform: Array) -> float:
        fitted, correction = discriminant(centred @ transform, labels, weights)
        return likelihood_gain(fitted - correction, labels)

    plain = axes / np.sqrt(values + RIDGE)
    gap = (weights * (2 * labels - 1)) @ centred @ plain / count
    if np.abs(shifts @ plain @ gap).max() < COLLAPSE * (gap @ gap):
        return plain
    _, sizes, directions = np.linalg.svd(shifts @ plain, full_matrices=False)
    kept = 1 / np.sqrt(1 + STEADINESS * count * sizes**2)
    steady = plain - (plain @ directions.T * (1 - kept)) @ directions
    before = support(plain)
    bearable = max(CLEAR_GAIN, BEARABLE_LOSS * before)
    return steady if support(steady) >= before - bearable else plain


def leading(whitened: Array, labels: Array, size: int) -> Array:
    """Return orthonormal columns: the last axes, and the rest of the class means' difference."""
    axes = np.eye(whitened.shape[1])[:, -size:]
    if whitened.shape[1] > size:
        rest = (class_weights(labels) * (2 * labels - 1)) @ whitened
        rest[len(rest) - size + 1 :] = 0
        axes[:, 0] = rest / (np.linalg.norm(rest) or 1.0)
    return axes


def discriminant(
    whitened: Array, labels: Array, weights: Array, groups: Array | None = None
) -> tuple[Array, Array]:
    """Return each row's ridge score, and what leaving out the row, or its group, takes from it."""
    total = weights.sum()
    targets = 2.0 * labels - 1
    centred = whitened - weights @ whitened / total
    fitted = centred @ ((weights * targets) @ centred)
    # Features whitened on a subsample can give a rare row a leverage that no fit would.
    leverage = np.minimum(weights * (np.einsum("ij,ij->i", centred, centred) + 1 / total), 0.95)
    correction = leverage / (1 - leverage) * (targets - fitted)
    for group in np.flatnonzero(np.bincount(groups) > 1) if groups is not None else ():
        members = np.flatnonzero(groups == group)
        hat = (centred[members] @ centred[members].T + 1 / total) * weights[members]
        correction[members] = hat @ np.linalg.solve(
            np.eye(len(members)) - 0.99 * hat, (targets - fitted)[members]
        )
    return fitted, correction
