"""Neither the criterion nor the threshold may favour one shape of scores."""

import numpy as np
import pytest

from sinkhorn_detector.core.risk import risk_of_counts
from study.methods.base import Classifier, subsample
from study.rates import error_rates
from study.training import training_sample
from study.tuning.balancing import shape_free, worst_case
from study.tuning.estimators import Estimator
from study.tuning.refit import Rules, tuned_here
from study.tuning.search import Folds, Search

SHAPES = {"heavy": lambda x: np.sinh(3 * x), "skewed": np.expm1, "saturated": np.tanh}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_on_many_rows_the_shape_changes_no_decision(shape, random):
    scores = random.normal([[0.3], [1.3]], 1, (2, 300))
    plain, shaped = shape_free(*scores), shape_free(*shape(scores))
    assert plain.error == shaped.error == pytest.approx(0.31, abs=0.04)
    np.testing.assert_array_equal(scores > plain.threshold, shape(scores) > shaped.threshold)


def test_on_few_rows_a_wild_score_counts_as_a_large_one(random):
    null, other = random.normal([[1], [3]], 1, (2, 20))
    large, wild = (shape_free(null, np.append(other, x)) for x in (10, 1e6))
    assert large == wild
    assert 1.5 < wild.threshold < 2.5


def test_a_threshold_that_makes_no_errors_is_kept():
    assert shape_free(np.array([-0.1, -0.2, -0.1]), np.array([13.0, 13.0, 0.1])).threshold == 0


def test_the_worst_case_threshold_is_the_best_of_all(random):
    null, other = random.normal([[[0]], [[2]]], [[[0.3]], [[1.5]]], (2, 12, 8))

    def risk(threshold):
        wrong = null > threshold, other <= threshold
        return max(risk_of_counts(x.sum(axis=1), 8, 0.3) for x in wrong)

    found = worst_case(null, other, budget=0.3)
    assert found.error == risk(found.threshold) == min(map(risk, np.append(null, other)))


@pytest.mark.parametrize("threshold", ["whole-sample", "new-folds", "tuning-folds"])
def test_a_fit_on_a_subsample_gets_its_threshold_from_its_own_scores(threshold, random):
    def fit(training, options, random):
        used = subsample(training, 20, random)
        offset = 50 * training.rows[used].mean()
        return Classifier(lambda rows: rows[:, 0] + offset, subsample=used)

    labels = np.arange(2000) % 2
    training = training_sample(random.normal(2 * labels - 1)[:, None], labels, scaling="none")
    rules = Rules("smoothed", threshold, shape_free=True)
    search = Search(training, random, Folds(count=5, rows=500))
    model = tuned_here(search, Estimator(fit, {}), [{"point": 1}], rules).model
    assert error_rates(model.decision(training.rows), labels)["max_error"] < 0.18


def test_tuning_for_the_worst_case_prefers_the_rule_that_noise_does_not_upset(random):
    labels = np.arange(60) % 2
    signs = 2 * labels - 1
    # The first column separates the classes by a hair, and the second nearly does, by far.
    rows = np.column_stack([0.01 * signs, random.normal(3 * signs, 1.5)])
    training = training_sample(rows, labels, scaling="none")
    estimator = Estimator(lambda _, x, __: Classifier(lambda rows: rows[:, x["column"]]), {})
    points = [{"column": 0}, {"column": 1}]
    chosen = [
        tuned_here(Search(training, random, folds), estimator, points, rules).model.chosen
        for folds, rules in (
            (Folds(count=5), Rules("counted")),
            (Folds(count=5, copies=16, epsilon=0.1), Rules("worst-case", budget=0.5)),
        )
    ]
    assert chosen == points
