import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from problems import need_solver
from sklearn.datasets import load_wine, make_moons
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import sinkhorn_detector
from sinkhorn_detector import SinkhornDetector, max_error_scorer
from sinkhorn_detector.fitting.folds import fold_numbers
from sinkhorn_detector.fitting.units import column_units
from sinkhorn_detector.inputs.python_rows import COLUMN_PARAMETERS
from sinkhorn_detector.settings import DEFAULTS
from sinkhorn_detector.solvers import SOLVERS

pytestmark = pytest.mark.filterwarnings("ignore:(every detector|the held-out|class H|cvar-sgd)")
GIVEN = {"epsilon": 0.02, "radius": 0.05, "margin": 0.02, "feature_scale": 2.0}


def max_error(detector, rows, labels):
    return -max_error_scorer(detector, rows, labels)


@parametrize_with_checks([SinkhornDetector()])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("method", SOLVERS)
def test_every_method_learns_moons(method):
    need_solver(method)
    detector = SinkhornDetector(method=method, features="gaussian", draws=3, **GIVEN)
    detector.fit(*make_moons(24, noise=0.1, random_state=0))
    assert max_error(detector, *make_moons(400, noise=0.1, random_state=1)) < 0.25


@pytest.mark.parametrize("settings", [{}, {"epsilon": 0.05, "radius": 0.1, "features": "ntk"}])
def test_hdgm_needs_more_than_an_odd_function(settings, random):
    # Five training rows from each of the four components.
    labels, signs = np.arange(400) % 2, (-1) ** (np.arange(400) // 2)
    rows = np.array([[1] * 100, [1] * 50 + [-1] * 50])[labels] * signs[:, None] + random.normal(
        size=(400, 100)
    )
    detector = SinkhornDetector(**settings).fit(rows[:20], labels[:20])
    assert max_error(detector, rows[20:], labels[20:]) < 0.1


def test_given_numbers_keep_their_meaning(moons):
    detector = SinkhornDetector((0.01, 0.04), (0.1, 0), margin=0.03).fit(
        moons[0] * [1, 5], moons[1]
    )
    assert (detector.epsilon_, detector.radius_, detector.margin_) == ((0.01, 0.04), (0.1, 0), 0.03)
    assert (detector.column_scale_ == 1).all()


def test_defaults_ignore_units(random):
    rows, labels = load_wine(return_X_y=True)
    rescaled = rows * 10.0 ** random.integers(-6, 7, 13) + 3
    scores = [
        SinkhornDetector().fit(x[::3], labels[::3] == 1).decision_function(x)
        for x in (rows, rescaled)
    ]
    np.testing.assert_allclose(*scores, atol=1e-4)


def test_pixels_and_like_columns_keep_their_common_unit(random):
    pixels = random.uniform(size=(40, 30)) * (
        random.uniform(size=(40, 30)) < np.linspace(0.03, 1, 30)
    )
    assert np.ptp(column_units(pixels, own_units=False)) == 0
    assert np.ptp(column_units(random.normal(size=(4, 100)), own_units=False)) == 0


def test_unequal_classes_get_balanced_errors(random):
    def draw(*counts):
        labels = np.repeat([0, 1], counts)
        return random.normal(size=(len(labels), 3)) + labels[:, None], labels

    assert max_error(SinkhornDetector().fit(*draw(300, 20)), *draw(1000, 1000)) < 0.3


@pytest.mark.parametrize("counts", [(1, 1), (1, 6), (2, 2)])
def test_tiny_samples(counts, random):
    labels = np.repeat([0, 1], counts)
    rows = random.normal(size=(len(labels), 4)) + 5 * labels[:, None]
    assert (SinkhornDetector().fit(rows, labels).predict(rows) == labels).all()


def test_identical_rows_give_finite_scores():
    detector = SinkhornDetector().fit(np.ones((8, 2)), [0, 1] * 4)
    assert np.isfinite(detector.decision_function([[1, 1], [1e9, -3]])).all()


def test_images(random):
    pytest.importorskip("torch")
    stripes = np.sin(2.0 * np.arange(8) + random.uniform(0, 6, (60, 1)))[:, None] * np.ones((8, 1))
    labels = np.arange(60) % 2
    images = np.where(labels[:, None, None], stripes, stripes.transpose(0, 2, 1)).reshape(60, 64)
    images += 0.2 * random.normal(size=images.shape)
    detector = SinkhornDetector(image_shape=(8, 8)).fit(images[:8], labels[:8])
    assert max_error(detector, images, labels) == 0
    assert detector.certify(draws=200).type1 < 0.2


def test_pipeline_and_grid_search_on_a_frame_with_string_labels(moons):
    frame, labels = pd.DataFrame(moons[0], columns=["a", "b"]), np.array(["no", "yes"])[moons[1]]
    pipeline = make_pipeline(StandardScaler(), SinkhornDetector(features="gaussian", **GIVEN))
    grid = {"sinkhorndetector__feature_scale": [0.01, 2.0]}
    search = GridSearchCV(pipeline, grid, scoring=max_error_scorer, cv=2).fit(frame, labels)
    assert -0.4 < search.best_score_ <= 0
    assert ((search.decision_function(frame) > 0) == (search.predict(frame) == "yes")).all()


def test_folds_keep_groups_whole(random):
    groups = random.integers(12, size=200)
    numbers = fold_numbers(groups % 2, 3, random, groups)
    assert all(len(set(numbers[groups == group])) == 1 for group in range(12))
    assert all(set(groups[numbers == fold] % 2) == {0, 1} for fold in range(3))


def test_stochastic_gradients_take_any_number_of_draws(moons):
    detector = SinkhornDetector(method="cvar-sgd", features="gaussian", draws=10**12, **GIVEN)
    assert max_error(detector.fit(*moons), *moons) < 0.25


def test_an_inaccurate_solve_warns_with_advice(moons):
    with pytest.warns(ConvergenceWarning, match='inaccurate.*method="cvar"'):
        SinkhornDetector(method="cvar-sgd", features="linear", **GIVEN).fit(*moons)


def test_a_time_limit_warns(moons):
    with pytest.warns(ConvergenceWarning, match="time limit"):
        SinkhornDetector(features="linear", time_limit=1e-7, **GIVEN).fit(*moons)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"epsilon": "big"}, "epsilon must be a number"),
        ({"features": "deep"}, "features must be one of"),
        ({"features": "ntk-steady"}, "is for images"),
        ({"draws": 0}, "draws must be a whole number"),
        ({"draws": 10**9}, "over the limit"),
        ({"image_shape": (3, 3)}, "image_shape"),
    ],
)
def test_bad_settings_are_named(settings, message, moons):
    with pytest.raises(ValueError, match=message):
        SinkhornDetector(**settings).fit(*moons)


def test_defaults_import_neither_torch_nor_the_workflow():
    code = (
        "import sys; from sinkhorn_detector import SinkhornDetector;"
        "SinkhornDetector().fit([[0], [1], [3], [4]], [0, 0, 1, 1]).certify(draws=9);"
        "assert not {'torch', 'snakemake', 'cvxpy', 'IPython'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_what_the_methods_return_is_exported(moons):
    detector = SinkhornDetector(features="linear").fit(*moons)
    assert isinstance(detector.certify(), sinkhorn_detector.Certificate)
    assert isinstance(detector.risk_curve(), sinkhorn_detector.RiskCurve)
    assert isinstance(detector.worst_case(0), sinkhorn_detector.WorstCaseDistribution)
    assert issubclass(sinkhorn_detector.VacuousWarning, UserWarning)


def test_the_command_has_the_estimators_defaults():
    assert SinkhornDetector().get_params() == DEFAULTS | dict.fromkeys(COLUMN_PARAMETERS)


@pytest.mark.parametrize(
    "settings",
    [{}, {"null": 1, "alpha": 0.2}, {"drift": 0.4}, {"epsilon": 0.02}, {"features": "fourier"}],
)
def test_the_settled_settings_give_the_same_detector(settings, moons):
    fitted = SinkhornDetector(**settings).fit(*moons)
    again = SinkhornDetector(**fitted.settings_).fit(*moons)
    assert "auto" not in (fitted.settings_["margin"], fitted.settings_["features"])
    np.testing.assert_allclose(*(x.decision_function(moons[0]) for x in (fitted, again)), atol=1e-9)
