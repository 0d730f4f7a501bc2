from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from tuned import drawn, tuned

from study.config.loading import load_config
from study.methods.base import Classifier
from study.methods.catalog import METHODS
from study.methods.threshold import balanced
from study.rates import error_rates
from study.testing import drift
from study.training import training_sample
from study.tuning.choice import by_counted_error

ON_ROWS = [
    name for name, method in METHODS.items() if not method.solver and not method.needs_photographs
]
BASELINES = {
    "wdro": {"max_rows": 30, "grid": {"radius": [0.02], "bandwidth": [0.15]}},
    "mmd": {"max_rows": 30, "grid": {"radius": [0.02], "bandwidth": [0.15]}},
    "nn": {"grid": {"penalty": [0.001], "width": [32]}},
}
CONFIG = load_config({"baselines": BASELINES, "sites": {"noise": 0.1}})


def moons(folder, size):
    trial, test = drawn(folder, "moons", {"test_size": 400, "noise": 0.1}, size)
    return replace(trial, scaling="columns"), test


def test_halves_and_flips(tmp_path):
    tiny, clean = (moons(tmp_path, size)[0] for size in (2, 60))
    flipped = clean.flipped(0.1)
    assert (tiny.can_validate, clean.can_validate) == (False, True)
    assert (clean.whole().labels != flipped.whole().labels).sum() == 6
    training, held, labels = clean.halves()
    assert np.bincount(training.labels).tolist() == np.bincount(labels).tolist() == [15, 15]
    # Preprocessing has seen the fitted half alone.
    assert np.abs(training.rows.mean(axis=0)).max() < 1e-12 < np.abs(held.mean(axis=0)).max()


@pytest.mark.parametrize("method", ON_ROWS)
def test_every_method_learns_moons(method, tmp_path):
    trial, (_, rows, labels, _) = moons(tmp_path, 60)
    training = trial.whole()
    model = tuned(CONFIG, "moons", method, trial)[1].model
    error = error_rates(model.decision(training.prepare(rows)), labels)["max_error"]
    assert error < (0.25 if method.startswith(("logistic", "boosting", "nearest")) else 0.15)
    assert model.rows_used == (30 if method in ("wdro", "mmd") else None)


@pytest.mark.parametrize("method", [x for x in ON_ROWS if METHODS[x].is_scale_free])
def test_a_scale_free_method_decides_alike_on_every_common_scale(method, tmp_path):
    trial, (_, rows, *_) = moons(tmp_path, 60)
    decisions = []
    for scaling in ("none", "common", "range"):
        trial.scaling = scaling
        search, result = tuned(CONFIG, "moons", method, trial)
        decisions.append(result.model.decision(search.training.prepare(rows)) > 0)
    assert np.mean(decisions != decisions[0]) < 0.01


@pytest.mark.parametrize(
    ("wrong", "expected"),
    [
        ([(2, 2), (3, 0), (3, 0)], 1),
        ([(2, 2), (2, 2), (2, 0)], 3),
        ([(0, 0)] * 3, 2),
        ([], 2),
    ],
)
def test_selection_and_its_tie_breaks(wrong, expected):
    labels = np.repeat([0, 1], 10)
    # So many rows of each class get the other's sign.
    scores = [np.r_[np.arange(10) < a, np.arange(10) >= b] - 0.5 for a, b in wrong]
    points = [{"radius": radius} for radius in (1, 2, 3)]
    choice = by_counted_error(points, scores, labels, rule=None)
    assert points[choice.best] == {"radius": expected}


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
