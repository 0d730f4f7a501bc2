import numpy as np
import pytest
from scipy.spatial.distance import cdist
from tuned import tuned

from study.config import registry
from study.config.loading import load_config
from study.methods.base import Classifier
from study.methods.threshold import balanced
from study.rates import error_rates
from study.sampling import paper
from study.sampling.blocks import write_trials
from study.sampling.trials import HeldOutRows, read_trials
from study.testing import drift
from study.training import training_sample
from study.tuning.choice import by_counted_error

ON_ROWS = [
    name
    for name, method in registry.methods().items()
    if not method.solver and not method.needs_photographs and name != "classifier"
]
BASELINES = {
    "wdro": {"max_rows": 30, "grid": {"radius": [0.02], "bandwidth": [0.15]}},
    "mmd": {"max_rows": 30, "grid": {"radius": [0.02], "bandwidth": [0.15]}},
    "nn": {"grid": {"penalty": [0.001], "width": [32]}},
}
CONFIG = load_config({"baselines": BASELINES, "sites": {"noise": 0.1}})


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
def test_every_method_learns_moons(method, paths):
    trials = read_trials(paths[0])
    trial = next(trial for trial in trials if trial.size == 60)
    training = trial.whole()
    _, rows, labels, _ = HeldOutRows(paths[1]).of(trial)[0]
    model = tuned(CONFIG, "moons", method, trial)[1].model
    error = error_rates(model.decision(training.prepare(rows)), labels)["max_error"]
    assert error < (0.25 if method.startswith(("logistic", "boosting", "nearest")) else 0.15)
    assert model.rows_used == (30 if method in ("wdro", "mmd") else None)


@pytest.mark.parametrize("method", [x for x in ON_ROWS if registry.methods()[x].is_scale_free])
def test_a_scale_free_method_decides_alike_on_every_common_scale(method, paths):
    trials = read_trials(paths[0])
    trial = next(trial for trial in trials if trial.size == 60)
    rows = HeldOutRows(paths[1]).of(trial)[0].rows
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
