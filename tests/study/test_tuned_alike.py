from pathlib import Path

import numpy as np
import pytest

from sinkhorn_detector.core.risk import risk_of_counts
from study.conditions import ball
from study.data import moons
from study.fitting import Entry
from study.methods import alike
from study.methods.base import Classifier
from study.planning import registry, settings
from study.planning.config import load_config
from study.planning.plan import StudyPlan
from study.rates import error_rates
from study.training import training_sample

TUNED = [name for name, (_, method) in registry.methods().items() if method.tuned_alike]
MOONS = StudyPlan(load_config({"methods": TUNED}), Path("no earlier run"))["moons"]


def entry(method):
    return Entry(**settings.method_entry(MOONS, method))


def test_all_methods_have_a_like_number_of_points_and_the_svm_has_our_features():
    counts = [len(alike.grid_points(entry(method).options)) for method in TUNED]
    assert max(counts) <= 1.5 * min(counts)
    features = {x: dict(entry(x).options["axes"])["features"] for x in ("svm-tuned", "cvar-tuned")}
    assert features["svm-tuned"] == ["raw", *features["cvar-tuned"]]


def test_every_method_learns_moons_on_the_same_folds(monkeypatch, random):
    sample = moons.sampler({"test_size": 400, "noise": 0.1}, [])(40, random)
    training = training_sample(sample.rows, sample.labels, scaling="none")
    held_out, splits = [], alike.splits

    def recorded(*arguments):
        folds = splits(*arguments)
        held_out.append([index.tolist() for _, index in folds])
        return folds

    monkeypatch.setattr(alike, "splits", recorded)
    for method in TUNED:
        model = entry(method).fit(training, {}, np.random.default_rng(1))
        error = error_rates(model.decision(sample.test_rows), sample.test_labels)["max_error"]
        assert error < 0.25, method
        assert sum(row["chosen"] for row in model.tuning_rows) == 1
    assert held_out == [held_out[0]] * len(TUNED)


def test_the_clock_covers_the_final_fit_with_its_view_and_no_fold(monkeypatch, random):
    now = [0.0]
    monkeypatch.setattr("time.perf_counter", lambda: now[0])

    def view(training, options, seed):
        now[0] += 10
        return alike.as_they_are(training, options, seed)

    def fit(training, options, random):
        now[0] += 1
        return Classifier(lambda rows: options["sign"] * rows[:, 0] + 0.4)

    labels = np.arange(200) % 2
    training = training_sample(random.normal(4 * labels - 2)[:, None], labels, scaling="none")
    options = {"rows": 200, "axes": [["sign", [-1, 1]]]}
    model = alike.tuned(alike.Learner(view, (), fit), training, options, random)
    assert (model.chosen, model.fit_seconds) == ({"sign": 1}, 11)
    assert abs(model.decision(np.zeros((1, 1)))[0]) < 0.3


def test_the_worst_case_around_test_rows_is_that_of_their_misjudged_copies(random):
    labels = np.arange(40) % 2
    # Half of the rows of H1 lie on the boundary, and all others lie far from it.
    rows = np.where(labels, 9.0, np.where(np.arange(40) % 4, -9.0, 0.0))[:, None]
    options = {"points": 20, "draws": 4000, "epsilon": 0.01, "budgets": [0, 0.1, 9]}
    found = list(ball.measure(lambda x: x[:, 0], None, rows, labels, options, random))
    middle = risk_of_counts(np.repeat([1, 0], 10), 2, 0.1)
    assert [row["type1"] for row in found] == pytest.approx([0.25, middle, 0.5], abs=0.01)
    assert [row["type2"] for row in found] == [0, 0, 0]
