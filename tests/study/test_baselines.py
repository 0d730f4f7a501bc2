"""The baselines, each against its plain formulation."""

from functools import partial
from types import SimpleNamespace

import clarabel
import cvxpy as cp
import numpy as np
import pytest
import scs
from scipy.spatial.distance import cdist
from sklearn.neural_network import MLPClassifier
from sklearn.utils.class_weight import compute_sample_weight

from study.methods import mmd, nn, wdro
from study.methods.base import FitFailure
from study.methods.kernels import squared_distances
from study.training import training_sample


def sample(random, rows, columns):
    """Return unbalanced classes, in which two rows are equal."""
    labels = (np.arange(rows) % 3 == 0).astype(int)
    points = random.normal(labels[:, None], 1, (rows, columns))
    points[1] = points[2]
    return points, labels


def overlap(pair):
    return np.minimum(*pair).sum()


def test_least_favourable_pairs_on_two_points():
    labels, apart = np.array([0, 1]), 1 - np.eye(2)
    np.testing.assert_allclose(wdro.least_favourable(apart, labels, 0.2), [[0.8, 0.2], [0.2, 0.8]])
    pair = mmd.OverlapProgram(np.eye(2), labels).solve(0.1)
    np.testing.assert_allclose(pair, [[0.9, 0.1], [0.1, 0.9]], atol=1e-6)


@pytest.mark.parametrize("radius", [0.01, 0.25])
@pytest.mark.parametrize("columns", [2, 40])
def test_wdro_has_the_optimum_of_the_plain_program(radius, columns, random):
    points, labels = sample(random, 14, columns)
    costs = cdist(points, points)
    plans = [cp.Variable((np.sum(labels == k), len(labels)), nonneg=True) for k in (0, 1)]
    balls = [cp.sum(cp.multiply(x, costs[labels == k])) <= radius for k, x in enumerate(plans)]
    masses = [cp.sum(plan, axis=1) == 1 / plan.shape[0] for plan in plans]
    goal = cp.Maximize(cp.sum(cp.minimum(*(cp.sum(plan, axis=0) for plan in plans))))
    optimum = cp.Problem(goal, balls + masses).solve(solver=cp.CLARABEL)
    pair = wdro.least_favourable(costs, labels, radius)
    assert overlap(pair) == pytest.approx(optimum, abs=1e-6)
    assert pair.sum(axis=1) == pytest.approx([1, 1])


@pytest.mark.parametrize("clarabel_fails", [False, True])
@pytest.mark.parametrize("columns", [2, 40])
def test_mmd_has_the_optimum_of_the_plain_program(clarabel_fails, columns, random, monkeypatch):
    points, labels = sample(random, 14, columns)
    gram = np.exp(-cdist(points, points, "sqeuclidean") / columns)
    samples = [(labels == k) / np.sum(labels == k) for k in (0, 1)]
    squared_mmd = (samples[0] - samples[1]) @ gram @ (samples[0] - samples[1])
    p = cp.Variable((2, len(labels)), nonneg=True)
    optima = {}
    for share in (0.1, 0.45):
        distances = [cp.quad_form(p[k] - samples[k], cp.psd_wrap(gram)) for k in (0, 1)]
        balls = [distance <= share**2 * squared_mmd for distance in distances]
        goal = cp.Maximize(cp.sum(cp.minimum(p[0], p[1])))
        optima[share] = cp.Problem(goal, [cp.sum(p, axis=1) == 1, *balls]).solve(solver=cp.CLARABEL)
    if clarabel_fails:
        failure = SimpleNamespace(solve=lambda: SimpleNamespace(status="NumericalError", x=[]))
        monkeypatch.setattr(clarabel, "DefaultSolver", lambda *_: failure)
    program = mmd.OverlapProgram(gram, labels)
    for share, optimum in optima.items():
        tolerance = 1e-3 if clarabel_fails else 1e-5
        assert overlap(program.solve(share)) == pytest.approx(optimum, abs=tolerance)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(("size", "optimiser"), [(12, "adam"), (450, "adam"), (30, "lbfgs")])
@pytest.mark.parametrize("penalty", [0.001, 1])
def test_the_network_is_scikit_learns(size, optimiser, penalty, random, monkeypatch):
    # Over many steps, L-BFGS would amplify the differences in rounding.
    monkeypatch.setattr(nn, "LBFGS_STEPS", 10)
    points, labels = sample(random, size, 5)
    options = {"width": 8, "penalty": penalty, "optimiser": optimiser}
    training = training_sample(points, labels, scaling="none")
    ours = nn.fit(training, options, np.random.default_rng(3)).decision(points)

    rows = (points - points.mean(axis=0)) / np.sqrt(points.var(axis=0).mean())
    seed = int(np.random.default_rng(3).integers(2**31))
    network = MLPClassifier(
        (8,), alpha=penalty, learning_rate_init=0.05 / 5**0.5, random_state=seed
    )
    if optimiser == "lbfgs":
        network.set_params(solver="lbfgs", max_iter=10)
        rows = rows @ nn.span_of(rows)
    network.fit(rows, labels, sample_weight=compute_sample_weight("balanced", labels))
    np.testing.assert_allclose(
        1 / (1 + np.exp(-ours)), network.predict_proba(rows)[:, 1], atol=1e-6
    )


def test_distances_bear_a_large_offset_and_are_zero_for_equal_rows(random):
    points = sample(random, 9, 30)[0] + 1e6
    squares = squared_distances(points, points)
    np.testing.assert_allclose(squares, cdist(points, points, "sqeuclidean"), rtol=1e-9)
    assert np.sum(squares == 0) == 9 + 2


def test_mmd_fails_where_its_second_solver_does_too(random, monkeypatch):
    points, labels = sample(random, 14, 2)
    failure = SimpleNamespace(solve=lambda: SimpleNamespace(status="NumericalError", x=[]))
    monkeypatch.setattr(clarabel, "DefaultSolver", lambda *_: failure)
    monkeypatch.setattr(scs, "solve", partial(scs.solve, max_iters=1))
    with pytest.raises(FitFailure):
        mmd.OverlapProgram(np.exp(-cdist(points, points)), labels).solve(0.1)


@pytest.mark.parametrize("copies", [0, 3])
def test_the_last_digit_of_wide_rows_does_not_move_the_network(copies, random):
    points, labels = sample(random, 20, 60)
    points[1 : 1 + copies] = points[0]
    new = random.normal(size=(50, 60))
    options = {"width": 16, "penalty": 0.001, "optimiser": "lbfgs"}
    scores = []
    for _ in range(2):
        rounded = points * (1 + 1e-15 * random.normal(size=points.shape))
        training = training_sample(rounded, labels, scaling="none")
        scores.append(nn.fit(training, options, np.random.default_rng(3)).decision(new))
    np.testing.assert_allclose(*scores, atol=0.01)


def test_the_convolutional_network_learns_and_a_fold_goes_on_from_fewer_steps(random):
    pytest.importorskip("torch")
    labels = np.arange(100) % 2
    images = random.normal(100, 20, (100, 6, 6))
    images[labels == 1, ::2] += 40
    training = training_sample(
        images[:20].reshape(20, -1), labels[:20], scaling="none", image_shape=(6, 6)
    )

    def scores(steps, in_fold):
        options = {"network": "ntk-two-convs", "rate": 0.003, "steps": steps, "in_fold": in_fold}
        model = nn.fit(training, options, np.random.default_rng(3))
        return model.decision(images[20:].reshape(80, -1))

    shared = [scores(steps, in_fold=True) for steps in (5, 30, 5)]
    np.testing.assert_array_equal(shared, [scores(steps, in_fold=False) for steps in (5, 30, 5)])
    assert np.mean((shared[1] > 0) == labels[20:]) > 0.9
