import numpy as np
import pytest
from scipy.spatial.distance import cdist

from study.methods import METHODS, load_method, mmd, wdro
from study.methods.base import Model
from study.methods.threshold import balanced
from study.protocol import drift
from study.protocol.prepare import prepare
from study.protocol.selection import select
from study.store import read_json, write_json
from study.trials import error_rates, read_test, read_trials, training_sample

OPTIONS = {
    "max_rows": 30,
    "radius": 0.02,
    "bandwidth": 0.15,
    "noise": 0.1,
    "penalty": 0.001,
    "width": 32,
}


@pytest.fixture
def paths(tmp_path):
    spec = {"source": "moons", "train_sizes": [2, 60], "test_size": 400, "trials": 1, "noise": 0.1}
    settings = {"spec": {**spec, "scaling": "columns"}, "dataset": "m", "seed": 7, "flip": 0.1}
    prepare(settings, [], tmp_path / "train", tmp_path / "test")
    return tmp_path / "train", tmp_path / "test"


def test_halves_and_flips(paths):
    trials = read_trials(paths[0])
    tiny, clean, flipped = next(trials), next(trials), next(trials)
    assert (tiny.can_validate, clean.can_validate) == (False, True)
    assert (clean.whole().labels != flipped.whole().labels).sum() == 6
    training, held, labels = clean.halves()
    assert np.bincount(training.labels).tolist() == np.bincount(labels).tolist() == [15, 15]
    # Preprocessing has seen the fitted half alone.
    assert np.abs(training.rows.mean(axis=0)).max() < 1e-12 < np.abs(held.mean(axis=0)).max()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_learns_moons(method, paths, random):
    trials = read_trials(paths[0])
    trial = next(trial for trial in trials if trial.train_size == 60)
    training, (rows, labels) = trial.whole(), read_test(paths[1], trial)
    model = load_method(method).fit(training, {**OPTIONS, "method": method}, random)
    error = error_rates(model.decision(training.prepare(rows)), labels)["max_error"]
    assert error < (0.25 if method.startswith(("logistic", "boosting")) else 0.15)
    assert model.rows_used == (30 if method in ("wdro", "mmd") else None)


def test_least_favourable_pairs_on_two_points():
    labels, apart = np.array([0, 1]), 1 - np.eye(2)
    np.testing.assert_allclose(wdro.least_favourable(apart, labels, 0.2), [[0.8, 0.2], [0.2, 0.8]])
    np.testing.assert_allclose(
        mmd.least_favourable(np.eye(2), labels, 0.1), [[0.9, 0.1], [0.1, 0.9]], atol=1e-6
    )


@pytest.mark.parametrize(
    ("errors", "expected"),
    [
        ([(0.2, 0.2), (0.3, 0.1), (0.3, 0.1)], 1),
        ([(0.2, 0.2), (0.2, 0.2), (0.2, 0.1)], 3),
        ([(0, 0)] * 3, 2),
    ],
)
def test_selection_and_its_tie_breaks(errors, expected, paths, tmp_path):
    fits = [tmp_path / f"{radius}.json" for radius in (1, 2, 3)]
    for radius, (worst, overall) in enumerate(errors, 1):
        score = {"max_error": worst, "overall_error": overall, "status": "", "seconds": 1}
        scores = {"n60-t0": score, "n60-t0-flipped": score}
        write_json(fits[radius - 1], {"point": {"radius": radius}, "scores": scores})
    select({"axes": {"radius": [1, 2, 3]}}, paths[0], fits, tmp_path / "chosen")
    chosen = read_json(tmp_path / "chosen")["chosen"]
    assert (chosen["n60-t0"]["point"], chosen["n2-t0"]["point"]) == (
        {"radius": expected},
        {"radius": 2},
    )


def test_the_attack_is_optimal_on_a_linear_rule_and_keeps_its_budget(random):
    normal, labels = np.array([0.6, 0, -0.8]), np.arange(200) % 2
    rows = random.normal(size=(200, 3)) + np.outer(2 * labels - 1, normal)
    asked, budgets = [], np.array([0.2, 0.7])

    def decision(points):
        asked.append(cdist(points, rows).min(axis=1).max())
        return points @ normal

    outcomes = list(drift.attack(decision, rows[:20], labels[:20], rows, labels, budgets, 3))
    np.testing.assert_array_equal(outcomes, (rows @ normal) * (2 * labels - 1) < budgets[:, None])
    assert max(asked) <= 0.7 + 1e-9


def test_balancing_mends_a_moved_threshold(random):
    labels = np.arange(400) % 2
    training = training_sample(
        random.normal(2 * labels)[:, None], labels, None, {"scaling": "none"}
    )
    lopsided = Model(lambda rows: rows[:, 0] - 2.5)
    model = balanced(lopsided, lambda _: lopsided, training, random)
    assert error_rates(lopsided.decision(training.rows), labels)["max_error"] > 0.6
    assert error_rates(model.decision(training.rows), labels)["max_error"] < 0.22
