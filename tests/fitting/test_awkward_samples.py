"""Each mishap costs almost nothing, or gets a warning that names it."""

import warnings

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

from sinkhorn_detector import SinkhornDetector, max_error_scorer
from sinkhorn_detector.features import fisher


def draw(random, counts=(25, 25), columns=6, moved=(2.5, 1)):
    labels = np.repeat([0, 1], counts)
    rows = random.normal(size=(len(labels), columns))
    rows[:, : len(moved)] += np.outer(labels, moved)
    return rows, labels


def cost(mishap, **shape):
    """The mean rise of the maximum error; ``mishap`` changes the training and the new rows."""
    rises = []
    for seed in range(10):
        random = np.random.default_rng(seed)
        (rows, labels), new = draw(random, **shape), draw(random, **shape | {"counts": (500, 500)})
        clean = max_error_scorer(SinkhornDetector().fit(rows, labels), *new)
        *training, new_rows = mishap(rows.copy(), labels, new[0].copy())
        rises.append(clean - max_error_scorer(SinkhornDetector().fit(*training), new_rows, new[1]))
    return np.mean(rises)


def copied(rows, labels, new):
    index = np.append(np.resize(np.arange(8), 100), np.arange(8, len(rows)))
    return rows[index], labels[index], new


def wild_cell(rows, labels, new):
    rows[-1, 0] *= 100
    return rows, labels, new


def other_units(rows, labels, new):
    rows[:, -1] *= 100
    new[:, -1] *= 100
    return rows, labels, new


def constant(before, later, count):
    def mishap(rows, labels, new):
        padded = (
            np.pad(x, ((0, 0), (0, count)), constant_values=c)
            for x, c in ((rows, before), (new, later))
        )
        return next(padded), labels, next(padded)

    return mishap


@pytest.mark.filterwarnings("ignore:the held-out errors")
@pytest.mark.parametrize(
    ("mishap", "shape"),
    [
        (copied, {"counts": (8, 100)}),
        (wild_cell, {}),
        (wild_cell, {"counts": (10, 10), "moved": (3,)}),
        (other_units, {"counts": (10, 10), "columns": 1000, "moved": [2] * 20}),
        (constant(2025, 2030, 1), {}),
        (constant(0.1, 0.1, 200), {}),
        (lambda rows, labels, new: (rows * 1e-170, labels, new * 1e-170), {}),
    ],
)
def test_a_mishap_costs_little(mishap, shape):
    assert cost(mishap, **shape) <= 0.03


def test_classes_that_differ_in_spread_beside_a_column_that_was_constant(random):
    def spread(count, year):
        labels = np.arange(count) % 2
        rows = random.normal(size=(count, 5)) * (1 + 2 * labels[:, None])
        return np.column_stack([rows, np.full(count, year)]), labels

    assert -max_error_scorer(SinkhornDetector().fit(*spread(80, 2025)), *spread(1000, 2030)) < 0.16


def test_copies_count_once_in_bounds(random):
    rows, labels, _ = copied(*draw(random, (8, 100)), None)
    assert SinkhornDetector().fit(rows, labels).error_bounds().rows == (8, 100)


def test_far_rows_do_not_all_get_one_class(random, monkeypatch):
    def ward(count):
        """Most cells are at their column's median, as after filling, and more so in health."""
        rows, labels = draw(random, (count, count), 30, [1.0] * 6)
        return rows * (random.uniform(size=rows.shape) < 0.25 + 0.1 * labels[:, None]), labels

    training, (rows, _) = ward(300), ward(500)
    noisy = rows + random.normal(size=rows.shape)
    share = SinkhornDetector().fit(*training).predict(noisy).mean()
    monkeypatch.setattr(fisher, "STEADINESS", 0)
    assert 0.2 < share < min(0.8, SinkhornDetector().fit(*training).predict(noisy).mean() - 0.05)


@pytest.mark.parametrize(
    ("counts", "moved", "groups", "message"),
    [
        ((2, 200), (2,), None, "only 2 row"),
        ((30, 30), (0,), None, "no better than chance"),
        ((20, 20), (3,), np.linspace(0.5, 1.5, 40), "weights"),
        ((20, 20), (3,), np.repeat([1, 2], 20), "share an id in groups"),
    ],
)
def test_a_warning_names_what_no_method_could_mend(counts, moved, groups, message, random):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        SinkhornDetector().fit(*draw(random, counts, moved=moved), groups)
    assert any(message in str(warning.message) for warning in caught)


def test_bad_input_is_named_and_leaves_the_last_fit(random):
    rows, labels = draw(random)
    detector = SinkhornDetector().fit(rows, labels)
    scores = detector.decision_function(rows)
    for y, groups, message in (
        (labels, [None, *range(49)], "missing id in row 0"),
        (pd.array(["a", pd.NA] + ["b"] * 48), None, "missing label"),
        (np.zeros(50), None, "1 class"),
    ):
        with pytest.raises(ValueError, match=message):
            detector.fit(rows[:, :2], y, groups)
    assert (detector.decision_function(rows) == scores).all()
    with pytest.raises(ValueError, match=r"X\[0, 0\] is 1e\+200"):
        detector.predict(np.full((1, 6), 1e200))


def test_a_density_refuses_reordered_columns(moons):
    frame = pd.DataFrame(moons[0], columns=["a", "b"])
    worst = SinkhornDetector().fit(frame, moons[1]).worst_case(0, draws=50)
    with pytest.raises(ValueError, match="same order"):
        worst.log_density(frame[["b", "a"]])


def test_a_sparse_pipeline(random):
    labels = np.arange(60) % 2
    words = np.column_stack([labels + 2 * random.integers(3, size=60), random.integers(9, size=60)])
    assert (
        make_pipeline(OneHotEncoder(), SinkhornDetector()).fit(words, labels).score(words, labels)
        == 1
    )


def test_groups_reach_a_nested_search(random):
    rows, labels = draw(random, (30, 30))
    with sklearn.config_context(enable_metadata_routing=True):
        detector = SinkhornDetector().set_fit_request(groups=True)
        search = GridSearchCV(
            detector, {"drift": [0.1, 0.5]}, scoring=max_error_scorer, cv=GroupKFold(3)
        )
        search.fit(rows, labels, groups=np.arange(60) // 3)
    assert search.best_estimator_.error_bounds().rows == (10, 10)
