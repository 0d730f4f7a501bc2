import numpy as np
import pytest
from scipy.spatial.distance import cdist

from study.conditions import drift
from study.fitting import Entry
from study.methods import mmd, wdro
from study.methods.base import Classifier
from study.methods.threshold import balanced
from study.planning import registry
from study.rates import error_rates
from study.sampling import paper
from study.selection import choose
from study.steps.prepare import write_trials
from study.training import training_sample
from study.trials import HeldOutRows, read_trials

ON_ROWS = [
    name
    for name, (_, method) in registry.methods().items()
    if not method.solver and not method.needs_photographs and not method.tuned_alike
]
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
    spec = {"source": "moons", "test_size": 400, "noise": 0.1}
    settings = {"spec": {**spec, "scaling": "columns"}, "dataset": "m", "seed": 7}
    settings |= {"source": "study.data.moons", "trials": [(2, 0, 0), (60, 0, 0), (60, 0, 0.1)]}
    write_trials(paper.draws(settings, []), tmp_path / "train", tmp_path / "test")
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


@pytest.mark.parametrize("method", ON_ROWS)
def test_every_method_learns_moons(method, paths, random):
    trials = read_trials(paths[0])
    trial = next(trial for trial in trials if trial.size == 60)
    training = trial.whole()
    _, rows, labels, _ = HeldOutRows(paths[1]).of(trial)[0]
    model = Entry(method, registry.methods()[method].module, OPTIONS).fit(training, {}, random)
    error = error_rates(model.decision(training.prepare(rows)), labels)["max_error"]
    assert error < (0.25 if method.startswith(("logistic", "boosting", "nearest")) else 0.15)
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
def test_selection_and_its_tie_breaks(errors, expected, paths):
    fits = []
    for radius, (worst, overall) in enumerate(errors, 1):
        score = {"max_error": worst, "overall_error": overall, "status": "", "seconds": 1}
        fits.append({"point": {"radius": radius}, "scores": {"n60-t0": score}})
    too_small, usual, _ = read_trials(paths[0])
    assert choose(usual, {"radius": [1, 2, 3]}, fits).point == {"radius": expected}
    assert choose(too_small, {"radius": [1, 2, 3]}, fits).point == {"radius": 2}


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
    training = training_sample(random.normal(2 * labels)[:, None], labels, scaling="none")
    lopsided = Classifier(lambda rows: rows[:, 0] - 2.5)
    model = balanced(lopsided, lambda _: lopsided, training, random)
    assert error_rates(lopsided.decision(training.rows), labels)["max_error"] > 0.6
    assert error_rates(model.decision(training.rows), labels)["max_error"] < 0.22
