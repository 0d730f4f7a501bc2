"""Classes with the same means and spreads, which differ in how their columns go together."""

from dataclasses import replace

import numpy as np
import pytest

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.features import ntk, ntk_even
from sinkhorn_detector.fitting.training import train


def mixture(labels, random):
    means = 0.4 * np.array([np.ones(100), np.repeat([1, -1], 50)])
    signs = random.choice([-1, 1], (len(labels), 1))
    return signs * means[labels] + random.standard_normal((len(labels), 100))


def waveforms(labels, random):
    angles = np.outer(3 + labels, np.linspace(0, 2 * np.pi, 48)) + random.uniform(
        0, 7, (len(labels), 1)
    )
    return np.sin(angles) + 0.7 * random.standard_normal(angles.shape)


def coloured_noise(labels, random):
    rows = random.standard_normal((len(labels), 32))
    memory = np.where(labels, 0.8, -0.8)
    for column in range(1, 32):
        rows[:, column] = memory * rows[:, column - 1] + 0.6 * rows[:, column]
    return rows


def sample(make, count, random):
    """The rows lie far from the origin and have mixed units, so no symmetry can be relied on."""
    labels = np.arange(2 * count) % 2
    rows = make(labels, random)
    return (rows + 5) * 10.0 ** (np.arange(rows.shape[1]) % 3), labels


def max_error(detector, rows, labels):
    return max(np.mean(detector.predict(rows[labels == k]) != k) for k in (0, 1))


@pytest.mark.parametrize("make", [mixture, waveforms, coloured_noise])
def test_the_defaults_find_the_difference(make, random):
    errors = []
    for _ in range(5):
        detector = SinkhornDetector().fit(*sample(make, 25, random))
        errors.append(max_error(detector, *sample(make, 200, random)))
    assert np.median(errors) < 0.12


def test_the_even_map_is_certified_bounded_and_saved_like_any_other(random, tmp_path):
    rows, labels = sample(waveforms, 25, random)
    SinkhornDetector().fit(rows, labels).save(tmp_path / "model")
    detector = SinkhornDetector.load(tmp_path / "model")
    assert detector.features_ == "ntk-even"
    bounds = detector.error_bounds()
    assert (
        max_error(detector, *sample(waveforms, 300, random)) < max(bounds.type1, bounds.type2) < 0.3
    )
    assert detector.certify(draws=200).type1 < 0.5
    assert detector.worst_case(0).sample(3).shape == (3, 48)


def test_folds_do_not_vouch_for_a_detector_that_missed_the_difference(random):
    """A saved detector may be of that kind, and at chance."""
    detector = SinkhornDetector().fit(*sample(mixture, 25, random))
    model = detector._model
    missed = train(
        model.parameters, model.seed, model.sample, model.filling.sources, alternatives=()
    )
    detector._fitted = replace(detector._fitted, model=missed)
    bounds = detector.error_bounds()
    assert (
        max(bounds.type1, bounds.type2) > max_error(detector, *sample(mixture, 300, random)) > 0.4
    )


def test_the_kernel_is_that_of_the_even_activation(random):
    points = random.standard_normal((6, 3))
    state = ntk_even.fit(points, points[:0], 4, random)
    slopes = np.tanh((points @ state["hidden"] + state["bias"]) / 2) / 2
    expected = slopes @ slopes.T / ntk.WIDTH * (points @ points.T + 1)
    np.testing.assert_allclose(ntk.kernel(state, points), expected, atol=1e-12)
