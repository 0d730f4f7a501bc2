import numpy as np
import pytest

from sinkhorn_detector import SinkhornDetector, max_error_scorer


def draw(random, count):
    """The first column is the more telling one."""
    labels = np.arange(count) % 2
    return (random.normal(size=(count, 3)) + np.outer(labels, [3, 2, 0])) * [1, 50, 0.1], labels


@pytest.mark.parametrize("features", ["auto", "linear"])
def test_drift_is_in_standard_deviations_of_each_column(features, random, tmp_path):
    (rows, labels), (new, new_labels) = draw(random, 80), draw(random, 4000)
    drift = np.array([2, 0, 0.5])
    SinkhornDetector(drift=drift, features=features).fit(rows, labels).save(tmp_path / "model")
    detector = SinkhornDetector.load(tmp_path / "model")
    noise = np.sqrt(detector.epsilon_[0]) * detector.column_scale_
    np.testing.assert_allclose(noise / rows.std(axis=0), drift, atol=1e-3)
    noisy = new + noise * random.normal(size=new.shape)
    errors = (detector.predict(noisy) != new_labels).reshape(-1, 2).mean(axis=0)
    unaware = SinkhornDetector(features=features).fit(rows, labels)
    assert errors.max() < -max_error_scorer(unaware, noisy, new_labels) - 0.05
    assert np.ptp(errors) < 0.1
    bounds = detector.error_bounds(new[:300], new_labels[:300])
    assert bounds.radius == detector.radius_
    assert (errors <= [bounds.type1, bounds.type2]).all()


def test_drift_from_sites(random):
    rows, labels = draw(random, 600)
    sites = np.arange(600) // 100
    rows[:, 2] += 0.1 * np.array([-1, 1, -1, 1, -1, 1])[sites]
    detector = SinkhornDetector(drift="sites").fit(rows, labels, sites=sites)
    assert detector.drift_ == pytest.approx([0, 0, 0.77], abs=0.12)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"drift": [1, 2]}, "each of the 3 columns"),
        ({"drift": -1}, "at least 0"),
        ({"drift": 1, "epsilon": 1}, "one or the other"),
        ({"drift": "sites"}, "each row's site"),
    ],
)
def test_bad_drift_is_named(settings, message, random):
    with pytest.raises(ValueError, match=message):
        SinkhornDetector(**settings).fit(*draw(random, 20))


@pytest.mark.parametrize("features", ["linear", "gaussian"])
def test_refining_lowers_the_certificate(features, random):
    labels = np.arange(50) % 2
    rows = random.normal(0.5 * labels[:, None], 1, (50, 10))
    bounds = []
    for refine in (False, True):
        detector = SinkhornDetector(0.05, 0.05, features=features, refine=refine).fit(rows, labels)
        certificate = detector.certify()
        bounds.append(max(certificate.type1, certificate.type2))
    assert bounds[1] < 0.95 * bounds[0]
