import numpy as np
import pytest
from tuned import drawn, tuned

from sinkhorn_detector.core.risk import risk_of_counts
from study.config.loading import load_config
from study.features.views import View
from study.methods.base import Classifier
from study.planning.plan import StudyPlan
from study.rates import error_rates
from study.testing import ball
from study.training import training_sample
from study.tuning.estimators import Estimator
from study.tuning.refit import Rules, tuned_here
from study.tuning.search import Folds, Search

COMPARISONS = load_config({})["comparisons"]
NAMES = {name: list(COMPARISONS[name]["methods"]) for name in ("tuned", "ours", "robust")}
CONFIG = load_config({"methods": [name for names in NAMES.values() for name in names]})
ENTRIES = StudyPlan(CONFIG).datasets["moons"].entries


@pytest.mark.parametrize("comparison", NAMES)
def test_all_methods_have_a_like_number_of_points(comparison):
    counts = [len(ENTRIES[name].points) for name in NAMES[comparison]]
    assert max(counts) <= 1.6 * min(counts)


def test_only_the_comparisons_without_verdicts_have_our_features():
    assert ENTRIES["cvar-tuned"].map_kinds == ["ntk-plain", "ntk"]
    assert ENTRIES["wdro-tuned"].map_kinds == []
    maps = ENTRIES["cvar-ours"].axes["features"]
    for name in set(NAMES["ours"]) - {"cvar-ours"}:
        assert ENTRIES[name].axes["features"] == ["raw", *maps]


@pytest.mark.parametrize("comparison", NAMES)
def test_every_method_learns_moons_on_the_same_folds(comparison, tmp_path):
    spec = {"test_size": 400, "noise": 0.1}
    trial, (_, rows, labels, _) = drawn(tmp_path, "moons", spec, 40, seed=5, dataset="moons")
    held_out = []
    for method in NAMES[comparison]:
        search, result = tuned(CONFIG, "moons", method, trial)
        assert error_rates(result.model.decision(rows), labels)["max_error"] < 0.25, method
        assert result.model.chosen == ENTRIES[method].points[result.choice.best]
        held_out.append([held.tolist() for _, held in search.split.indices])
    assert held_out == [held_out[0]] * len(held_out)


def test_the_clock_covers_the_final_fit_with_its_view_and_no_fold(monkeypatch, random):
    now = [0.0]
    monkeypatch.setattr("time.process_time", lambda: now[0])

    def view(training, *settings):
        now[0] += 10
        return View(training, lambda rows: rows)

    def fit(training, options, random):
        now[0] += 1
        return Classifier(lambda rows: options["sign"] * rows[:, 0] + 0.4)

    for name in ("scoring.view_of", "refit.view_at"):
        monkeypatch.setattr(f"study.tuning.{name}", view)
    labels = np.arange(200) % 2
    training = training_sample(random.normal(4 * labels - 2)[:, None], labels, scaling="none")
    search = Search(training, random, Folds(count=5))
    points = [{"sign": -1}, {"sign": 1}]
    result = tuned_here(search, Estimator(fit, {}), points, Rules("smoothed", "tuning-folds"))
    assert (result.model.chosen, result.model.fit_seconds) == ({"sign": 1}, 11)
    assert result.tune_seconds == 10 + 2 * 5
    assert abs(result.model.decision(np.zeros((1, 1)))[0]) < 0.3


def test_the_worst_case_around_test_rows_is_that_of_their_misjudged_copies(random):
    labels = np.arange(40) % 2
    # Half of the rows of H1 lie on the boundary, and all others lie far from it.
    rows = np.where(labels, 9.0, np.where(np.arange(40) % 4, -9.0, 0.0))[:, None]
    options = {"points": 20, "draws": 4000, "epsilon": 0.01, "budgets": [0, 0.1, 9]}
    found = list(ball.measure(lambda x: x[:, 0], None, rows, labels, options, random))
    middle = risk_of_counts(np.repeat([1, 0], 10), 2, 0.1)
    assert [row["type1"] for row in found] == pytest.approx([0.25, middle, 0.5], abs=0.01)
    assert [row["type2"] for row in found] == [0, 0, 0]
