import json
import warnings
from copy import copy

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.cli.main import main

pytestmark = pytest.mark.filterwarnings(
    "ignore::sinkhorn_detector.Note", "ignore:adapting starts afresh"
)
GAP = np.array([1.5, 1.5, 1.5, 1.5, 0, 0, 0, 0])
MOVE = np.array([3, 2, 0, 0, -2, 1, 0, 0])


def site(random, count, prevalence=0.5, move=0, noise=0):
    labels = random.permutation(np.arange(count) < prevalence * count) * 1
    rows = np.hypot(1, noise) * random.normal(size=(count, 8)) + np.outer(labels, GAP) + move
    return pd.DataFrame(rows, columns=list("abcdefgh")), labels


def error(detector, rows, labels):
    return pd.Series(detector.predict(rows) != labels).groupby(labels).mean().max()


@pytest.fixture
def detector(random):
    return SinkhornDetector().fit(*site(random, 60))


@pytest.mark.parametrize(("prevalence", "told"), [(0.5, None), (0.1, None), (0.1, 0.1)])
def test_unlabelled_rows_undo_a_move(prevalence, told, detector, random):
    test, given = site(random, 1000, move=MOVE), site(random, 100, prevalence, MOVE)[0]
    before = error(detector, *test)
    assert error(detector.adapt(given, prevalence=told), *test) < before - 0.15


@pytest.mark.parametrize("prevalence", [0, 0.1, 0.5, 0.9])
def test_a_change_of_prevalence_is_no_move(prevalence, detector, random):
    rows = site(random, 100, prevalence)[0]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        before = detector.decision_function(rows)
    assert (detector.adapt(rows).decision_function(rows) == before).all()


def test_predict_names_the_columns_that_moved_most(detector, random):
    with pytest.warns(UserWarning, match="moved from the training rows, most in 'a', .*use adapt"):
        detector.predict(site(random, 100, move=MOVE)[0])


def test_noise_that_was_not_declared_becomes_a_drift(detector, random):
    assert 0.6 < detector.adapt(site(random, 100, noise=1.2)[0]).drift_[0] < 1.4


def test_adapting_is_saved_and_starts_from_the_original(detector, random, tmp_path):
    first, second = (site(random, 100, move=sign * MOVE)[0] for sign in (1, -1))
    once = copy(detector).adapt(second).decision_function(second)
    detector.adapt(first).save(tmp_path / "m")
    loaded = SinkhornDetector.load(tmp_path / "m")
    assert (loaded.decision_function(first) == detector.decision_function(first)).all()
    np.testing.assert_allclose(loaded.adapt(second).decision_function(second), once, atol=1e-6)


def test_nothing_is_promised_until_there_are_labels(random):
    detector = SinkhornDetector(alpha=0.1).fit(*site(random, 60))
    given, (rows, labels) = site(random, 100, move=MOVE), site(random, 100, move=MOVE)
    bounds = detector.adapt(given[0]).error_bounds()
    assert (bounds.type1, bounds.type2, bounds.exact) == (1, 1, False)
    with pytest.warns(UserWarning, match="p-values and alpha=0.1 may not hold"):
        detector.p_value(rows)
    assert detector.error_bounds(rows, labels).exact
    assert not detector.error_bounds(*given).exact
    detector.calibrate(rows[labels == 0])
    assert detector.error_bounds().type1 < 0.25


def test_labelled_rows_give_bounds_at_once(detector, random):
    detector.adapt(*site(random, 40, move=MOVE))
    bounds = detector.error_bounds()
    assert error(detector, *site(random, 1000, move=MOVE)) < max(bounds.type1, bounds.type2) < 0.5


def test_each_site_is_left_out_in_turn(random, tmp_path, capsys):
    parts = [site(random, 40, move=move) for move in (0, 0, GAP)]
    rows, labels = pd.concat(x for x, _ in parts), np.concatenate([y for _, y in parts])
    sites = np.repeat(["east", "west", "odd"], 40)
    errors = SinkhornDetector().fit(rows, labels, False, sites).site_errors_
    assert errors["odd"][0] > 0.7 > errors["east"][0]
    rows.assign(y=labels, ward=sites).to_csv(tmp_path / "t.csv", index=False)
    options = ["--label", "y", "--site", "ward", "--no-group", "--json", "-o", str(tmp_path / "m")]
    main(["fit", str(tmp_path / "t.csv"), *options])
    assert json.loads(capsys.readouterr().out)["site_errors"]["odd"]["type1"] == errors["odd"][0]


@pytest.mark.parametrize("prevalence", [0.1, 0.5])
def test_a_known_prevalence_undoes_a_move_from_one_class_towards_the_other(
    prevalence, detector, random
):
    test = site(random, 1000, move=0.6 * GAP)
    given = site(random, 200, prevalence, 0.6 * GAP)[0]
    assert error(detector, *test) > 0.4
    assert error(detector.adapt(given, prevalence=prevalence), *test) < 0.17
