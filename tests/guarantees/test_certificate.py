import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.core.detector import Detector
from sinkhorn_detector.guarantees import tail_bounds
from sinkhorn_detector.guarantees.certificate import certify

EPSILON = 0.04


def linear(radius, d=2, gap=1.6):
    """A linear detector, and its worst-case errors computed from its scores alone."""
    labels = np.repeat([0, 1], [8, 6])
    rows = 0.25 * np.random.default_rng(1).normal(size=(14, d))
    rows[:, 0] += gap * labels
    detector = SinkhornDetector(EPSILON, radius, margin=0.01, features="linear", standardise=False)
    detector.fit(rows, labels)
    slope = detector.decision_function(np.eye(d)) - detector.decision_function(np.zeros((1, d)))
    distances = (
        detector.decision_function(rows) * (2 * labels - 1) / np.linalg.norm(slope) / EPSILON**0.5
    )

    def risk(own):
        def dual(log_a):
            a = np.exp(log_a)
            terms = np.logaddexp(norm.logcdf(-own) + 1 / a, norm.logcdf(own))
            return a * (radius / EPSILON + terms.mean())

        return min(minimize_scalar(dual, bounds=(-12, 9), options={"xatol": 1e-10}).fun, 1)

    return detector, np.array([risk(distances[labels == k]) for k in (0, 1)])


@pytest.fixture
def no_closed_form(monkeypatch):
    monkeypatch.setattr(Detector, "linear_distances", lambda self, k: None)


def bounds(certificate):
    return np.array([certificate.type1, certificate.type2])


@pytest.mark.parametrize("radius", [0.001, 0.04, 0.2])
def test_closed_form(radius):
    detector, truth = linear(radius)
    assert bounds(detector.certify()) == pytest.approx(truth, abs=1e-7)


@pytest.mark.parametrize(("radius", "gap"), [(0.002, 0.6), (0.2, 1.6)])
def test_coverage_from_draws(radius, gap, no_closed_form):
    detector, truth = linear(radius, d=5, gap=gap)
    found = [
        bounds(certify(detector._model.detector, 0.8, 400, np.random.default_rng(s)))
        for s in range(150)
    ]
    assert np.mean((found >= truth).all(axis=1)) >= 0.8
    assert np.mean(found - truth) < 0.15


def test_a_lipschitz_constant_reaches_past_the_draws(no_closed_form, monkeypatch):
    detector, truth = linear(0.6, d=6, gap=3.2)
    assert (truth <= bounds(detector.certify(draws=2000))).all()
    assert (bounds(detector.certify(draws=2000)) < truth + 0.1).all()
    monkeypatch.setattr(tail_bounds, "LOG_ESCAPE_PROBABILITIES", ())
    certificate = detector.certify(draws=2000)
    assert certificate.vacuous
    assert "use more draws" in certificate.reason


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_cover_is_sound_and_tight(d, no_closed_form):
    detector, truth = linear(0.4, d=d, gap=2.4)
    excess = bounds(detector.certify(draws=20)) - truth
    assert (excess >= -1e-9).all()
    assert (excess < 0.05).all()


def test_a_radius_that_reaches_every_cloud_is_explained():
    certificate = linear(50)[0].certify()
    assert certificate.vacuous
    assert "every cloud across the boundary" in certificate.reason


def test_risk_curve_rises_through_the_certificate(moons):
    detector = SinkhornDetector(0.02, 0.01).fit(*moons)
    curve = detector.risk_curve([0, 0.01, 0.1, 10], draws=500)
    assert (np.diff(curve.type1) > 0).all()
    assert curve.type2[1] == detector.certify(draws=500).type2


@pytest.mark.parametrize("confidence", [0, 1, 95, "high"])
def test_bad_confidence(confidence):
    with pytest.raises(ValueError, match="between 0 and 1"):
        linear(0.1)[0].certify(confidence)


@pytest.mark.parametrize("closed_form", [True, False])
@pytest.mark.parametrize(("radius", "gap"), [(0.01, 0.7), (0.4, 2.4)])
def test_worst_case_distribution(radius, gap, closed_form, request):
    detector, truth = linear(radius, gap=gap)
    if not closed_form:
        request.getfixturevalue("no_closed_form")
    worst = detector.worst_case(0)
    assert worst.error == pytest.approx(truth[0], abs=1e-7 if closed_form else 0.05)
    sample = worst.sample(4000, random_state=0)
    assert detector.predict(sample).mean() == pytest.approx(worst.error, abs=0.03)
    axis = np.linspace(-2, 3, 900)
    nodes = np.reshape(np.meshgrid(axis, axis), (2, -1)).T
    mass = worst.density(nodes) * (axis[1] - axis[0]) ** 2
    assert mass.sum() == pytest.approx(1, abs=0.03)
    assert mass @ nodes / mass.sum() == pytest.approx(sample.mean(axis=0), abs=0.04)


def test_density_is_in_the_datas_own_units(moons):
    worst = SinkhornDetector().fit(moons[0] * [100, 1], moons[1]).worst_case(1, draws=500)
    xs, ys = np.linspace(-250, 350, 200), np.linspace(-2, 2.5, 200)
    density = worst.density(np.reshape(np.meshgrid(xs, ys), (2, -1)).T)
    assert density.sum() * (xs[1] - xs[0]) * (ys[1] - ys[0]) == pytest.approx(1, abs=0.03)
