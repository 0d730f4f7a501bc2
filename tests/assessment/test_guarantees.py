"""Simulations with known truth. Each would fail without its finite-sample correction."""

from copy import deepcopy

import numpy as np
import pytest
from scipy.special import log_ndtr
from scipy.stats import binom, norm

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.core.risk import worst_case_probability
from sinkhorn_detector.features.feature_map import FeatureMap
from sinkhorn_detector.guarantees import population
from sinkhorn_detector.guarantees.levels import NullScores
from sinkhorn_detector.guarantees.mean_bounds import upper_mean

GAP, EPSILON = 2.0, 0.25
pytestmark = pytest.mark.filterwarnings("ignore:the held-out errors")


def draw(random, *counts, shift=0.0, columns=1):
    labels = np.repeat([0, 1], counts)
    rows = random.normal(size=(len(labels), columns))
    rows[:, 0] += GAP * labels + shift
    return rows, labels


@pytest.fixture
def line():
    """A detector of one column, whose errors are known in closed form."""
    detector = SinkhornDetector(EPSILON, 0.01, margin=0.05, features="linear")
    return detector.fit(*draw(np.random.default_rng(0), 30, 30))


def cut(detector):
    at_zero, at_one = detector.decision_function([[0.0], [1.0]])
    return at_zero / (at_zero - at_one)


def true_errors(detector, shift=0.0):
    return np.array([norm.sf(cut(detector) - shift), norm.cdf(cut(detector) - GAP - shift)])


def true_risks(detector, radius):
    quantiles = norm.ppf((np.arange(4000) + 0.5) / 4000)
    distances = cut(detector) - quantiles, quantiles + GAP - cut(detector)
    logs = (log_ndtr(-own / EPSILON**0.5) for own in distances)
    return np.array([worst_case_probability(own, radius / EPSILON).value for own in logs])


def pair(bounds):
    return np.array([bounds.type1, bounds.type2])


def test_held_out_bounds_hold_together(line, random):
    found = np.array([pair(line.error_bounds(*draw(random, 60, 60), 0.8)) for _ in range(500)])
    assert 0.8 <= (found >= true_errors(line)).all(axis=1).mean() < 0.97


def test_a_subject_counts_once_in_held_out_bounds(line, random):
    covered = []
    for _ in range(200):
        rows, labels = draw(random, 15, 15)
        visits = np.repeat(rows, 8, axis=0) + 1e-3 * random.normal(size=(240, 1))
        bounds = line.error_bounds(visits, labels.repeat(8), 0.8, groups=np.arange(240) // 8)
        covered.append((pair(bounds) >= true_errors(line)).all())
    assert np.mean(covered) >= 0.8
    assert bounds.rows == (15, 15)


@pytest.mark.parametrize("mean", [0.05, 0.3, 0.8])
def test_the_bounded_mean_bound_holds_for_the_widest_variable(mean):
    counts = np.arange(26)
    missed = [upper_mean(1.0 * (np.arange(25) < count), 0.05) < mean for count in counts]
    assert binom.pmf(counts, 25, mean) @ missed <= 0.05


@pytest.mark.parametrize("closed_form", [True, False])
def test_bounds_over_the_ball_around_the_population(closed_form, line, random, monkeypatch):
    if not closed_form:
        monkeypatch.setattr(FeatureMap, "slope", lambda *_: None)
    found = [line.error_bounds(*draw(random, 60, 60), 0.8, radius=0.05) for _ in range(25)]
    excess = np.array(list(map(pair, found))) - true_risks(line, 0.05)
    assert (excess >= 0).all(axis=1).mean() >= 0.8
    assert excess.mean() < 0.22
    assert found[0].exact
    assert found[0].without_drift.radius is None


@pytest.mark.parametrize("distance", [0.5, 2, 3.5])
@pytest.mark.parametrize("tilt", [1, 8])
def test_few_draws_do_not_bias_the_tilted_error_down(distance, tilt, line, random, monkeypatch):
    monkeypatch.setattr(FeatureMap, "slope", lambda *_: None)
    monkeypatch.setattr(population, "MOST_DRAWS", 5)
    rows = np.full((1500, 1), cut(line) - distance)
    logs = population.log_cloud_errors(line._model.detector, 0, rows, np.ones(1), random)
    truth = population.tilted_error(log_ndtr(-distance), tilt)
    assert population.tilted_error(logs, tilt).mean() >= truth


def test_the_tolerated_drift_is_truly_tolerated(line, random):
    rows, labels = draw(random, 400, 400)
    tolerance = line.drift_tolerance(0.45, rows, labels)
    assert 0.3 < true_risks(line, tolerance.radius).max() <= 0.45
    noise = tolerance.drift * line._model.sample.rows.std()
    assert 0 < norm.sf((cut(line) - noise / 2) / np.hypot(1, noise)) <= 0.45
    assert line.drift_tolerance(0.05, rows, labels).drift is None


def test_rows_that_were_trained_on_prove_nothing(random):
    rows, labels = draw(random, 20, 20, columns=3)
    new, new_labels = draw(random, 15, 15, columns=3)
    detector = SinkhornDetector().fit(rows, labels)
    with pytest.raises(ValueError, match="all these rows"):
        detector.error_bounds(rows.astype(np.float32), labels)
    with pytest.warns(UserWarning, match="9 row.* equal rows that were trained"):
        mixed = detector.error_bounds(np.vstack([rows[:9], new]), [*labels[:9], *new_labels])
    alone = detector.error_bounds(new, new_labels)
    assert (pair(mixed.cautious) == pair(alone)).all()
    assert (pair(mixed) >= pair(alone)).all()
    assert (mixed.exact, mixed.declared.rows) == (False, (24, 15))


def test_cross_validated_bounds_cover(random):
    covered = []
    for _ in range(40):
        detector = SinkhornDetector().fit(*draw(random, 20, 20, columns=4))
        rows, labels = draw(random, 1000, 1000, columns=4)
        errors = (detector.predict(rows) != labels).reshape(2, -1).mean(axis=1)
        covered.append((pair(bounds := detector.error_bounds()) >= errors).all())
    assert np.mean(covered) >= 0.88
    assert not bounds.exact


@pytest.mark.parametrize("values", [None, 4])
def test_p_values_are_valid_with_and_without_ties(values, random):
    scores = random.integers(values, size=(4000, 10)) if values else random.normal(size=(4000, 10))
    found = np.array(
        [NullScores.of([(1.0 * x[1:], np.arange(9))]).p_values(x[:1])[0] for x in scores]
    )
    assert all(np.mean(found <= level) <= level + 0.015 for level in (0.05, 0.1, 0.25, 0.5))
    assert values or np.mean(found <= 0.5) > 0.47


def test_calibration_keeps_the_level_at_a_new_site(line, random):
    line.set_params(alpha=0.1)
    errors = [
        true_errors(deepcopy(line).calibrate(*draw(random, 20, 0, shift=1)), 1)[0]
        for _ in range(400)
    ]
    assert true_errors(line, 1)[0] > 0.3
    assert np.mean(errors) == pytest.approx(2 / 21, abs=0.01)


def test_the_strict_level_holds_with_its_confidence(random):
    detector = SinkhornDetector(EPSILON, 0.01, margin=0.05, features="linear", alpha=0.2, delta=0.1)
    errors = np.array([true_errors(detector.fit(*draw(random, 60, 10)))[0] for _ in range(200)])
    assert np.mean(errors > 0.2) <= 0.1
    assert errors.mean() > 0.07


def test_the_level_holds_on_average_and_agrees_with_p_values(random):
    errors = []
    for _ in range(40):
        detector = SinkhornDetector(alpha=0.1).fit(*draw(random, 25, 25, columns=4))
        rows, labels = draw(random, 500, 500, columns=4)
        assert ((detector.p_value(rows) <= 0.1) == detector.predict(rows)).all()
        errors.append((detector.predict(rows) != labels).reshape(2, -1).mean(axis=1))
    assert (np.mean(errors, axis=0) <= [0.11, 0.45]).all()


def test_tied_rows_keep_the_level(random):
    def ticks(count):
        labels = np.arange(count) % 2
        return 1.0 * (random.uniform(size=(count, 1)) < 0.3 + 0.6 * labels[:, None]), labels

    detector = SinkhornDetector(alpha=0.1).fit(*ticks(200)).calibrate(*ticks(200))
    assert detector.predict([[0], [1]]).tolist() == [0, 0]
    assert detector.p_value([[1]]) == pytest.approx(0.3, abs=0.12)


def test_calibration_moves_only_the_threshold_and_leaves_nothing_stale(line, random, tmp_path):
    grid = np.linspace(-3, 5, 50)[:, None]
    before, certificate = line.decision_function(grid), line.certify()
    line.error_bounds()
    site = draw(random, 80, 80, shift=1.5)
    line.calibrate(*site).save(tmp_path / "model")
    for detector in (line, SinkhornDetector.load(tmp_path / "model")):
        assert np.ptp(detector.decision_function(grid) - before) < 1e-9
        assert abs(np.diff(true_errors(detector, 1.5))) < 0.1
        assert detector.certify().type2 > certificate.type2 + 0.2
        assert "calibration" in detector.error_bounds().method
        assert (pair(detector.error_bounds()) >= true_errors(detector, 1.5)).all()
        with pytest.raises(ValueError, match="calibrated on all"):
            detector.error_bounds(*site)


@pytest.mark.parametrize(
    ("level", "message"),
    [
        ({"alpha": 0.01}, "at least 99"),
        ({"alpha": 0.05, "delta": 0.05}, "59 to set"),
        ({"delta": 0.1}, "alpha too"),
    ],
)
def test_too_few_null_rows_say_how_many(level, message, random):
    with pytest.raises(ValueError, match=message):
        SinkhornDetector(**level).fit(*draw(random, 30, 30))
