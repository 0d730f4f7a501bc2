"""What would otherwise go wrong unnoticed draws a warning, and ordinary use draws none."""

import warnings

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import (
    DependenceWarning,
    GuaranteeWarning,
    Note,
    SinkhornDetector,
)
from sinkhorn_detector.cli.main import main
from sinkhorn_detector.samples.dependence import find_replicates

pytestmark = pytest.mark.filterwarnings("ignore::sinkhorn_detector.Note")


def draw(random, count, shift=0.0):
    labels = np.arange(count) % 2
    rows = random.normal(size=(count, 3)) + np.outer(labels, [2.5, 1, 0]) + shift
    return pd.DataFrame(rows, columns=["marker", "pulse", "noise"]), labels


def said(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return " ".join(str(x.message) for x in caught if x.category is not Note)


def test_saving_says_what_the_file_holds_and_whether_a_class_is_lost(random, tmp_path):
    detector = SinkhornDetector(alpha=0.1, features="linear").fit(*draw(random, 100))
    with pytest.warns(Note, match="its rows and ids are in"):
        detector.save(tmp_path / "m")
    assert not said(lambda: detector.save(tmp_path / "m"))
    X, y = draw(random, 100)
    detector.calibrate(X, 1 - y)
    with pytest.warns(GuaranteeWarning, match="can hardly find '1'"):
        detector.save(tmp_path / "m")


def test_adapt_takes_a_new_level(random, tmp_path):
    paths = [str(tmp_path / name) for name in ("old.csv", "new.csv", "old.skd", "new.skd")]
    for path, shift in zip(paths, (0, 1), strict=False):
        X, y = draw(random, 100, shift)
        X.assign(y=np.array(["a", "b"])[y]).to_csv(path, index=False)
    main(["fit", paths[0], "--label", "y", "-o", paths[2], "--null", "a"])
    assert (
        main(["adapt", paths[2], paths[1], "--label", "y", "--alpha", "0.3", "-o", paths[3]]) == 0
    )
    adapted = SinkhornDetector.load(paths[3])
    X, y = draw(random, 2000, shift=1)
    assert adapted.alpha == 0.3
    assert 0.15 < np.mean(adapted.predict(X[y == 0]) == "b") < 0.45


def test_predict_under_two_levels_names_decide(random):
    X, y = draw(random, 100)
    detector = SinkhornDetector(alpha=0.05, sensitivity=0.95).fit(X, y)
    with pytest.raises(ValueError, match="call decide"):
        detector.predict(X)
    assert not said(lambda: detector.decide(X))


def test_a_prevalence_beside_labels_is_not_dropped_in_silence(random):
    detector = SinkhornDetector().fit(*draw(random, 60))
    with pytest.warns(Note, match="not from the prevalence"):
        detector.adapt(*draw(random, 30), prevalence=0.2)


@pytest.mark.parametrize("unit", ["M8[D]", "M8[s]", "M8[ns]", "m8[D]"])
@pytest.mark.parametrize("names_null", [False, True])
def test_dates_as_classes_are_saved(unit, names_null, random, tmp_path):
    X, y = draw(random, 40)
    classes = np.array([18000, 19000]).astype(unit)
    detector = SinkhornDetector(null=classes[1] if names_null else None).fit(X, classes[y])
    detector.save(tmp_path / "m")
    loaded = SinkhornDetector.load(tmp_path / "m")
    assert (loaded.null, loaded.null_) == (detector.null, detector.null_)
    np.testing.assert_array_equal(loaded.predict(X), detector.predict(X), strict=True)


@pytest.mark.parametrize(("columns", "blank"), [(2, 0.25), (3, 0.25), (5, 0.5), (12, 0.7)])
def test_blanks_are_not_taken_for_replicates(columns, blank, random):
    found = 0
    for _ in range(10):
        rows = random.normal(size=(120, columns))
        rows[random.random(rows.shape) < blank] = np.nan
        found += find_replicates(rows, np.arange(120) % 2) is not None
    assert found <= 1


def test_replicates_with_blanks_are_still_found(random):
    rows = np.repeat(random.normal(size=(20, 8)), 3, axis=0) + random.normal(0, 0.03, (60, 8))
    rows[np.repeat(random.random((20, 8)) < 0.25, 3, axis=0)] = np.nan
    with pytest.warns(DependenceWarning, match="near-copies"):
        SinkhornDetector().fit(rows, np.arange(60) // 3 % 2)


@pytest.mark.filterwarnings("ignore::sinkhorn_detector.LeakWarning")
def test_novelty_keeps_its_level_when_a_large_class_is_capped(random):
    def population(count):
        labels = (np.arange(count) % 11 == 0).astype(int)
        is_noisy = (labels == 0) & (random.random(count) < 0.2)
        rows = random.normal(size=(count, 5)) * np.where(is_noisy, 4, 1)[:, None]
        return rows + 3 * labels[:, None], labels

    detector = SinkhornDetector(features="linear", draws=2).fit(*population(11_000))
    assert np.mean(detector.novelty_p_value(population(5000)[0]) <= 0.05) < 0.07
