"""Each setting is defined once, and whatever is printed or saved repeats the fit."""

import shlex
import warnings
from inspect import signature

import numpy as np
import pandas as pd
import pytest
from pictures import folders
from sklearn.pipeline import make_pipeline

from sinkhorn_detector import InputWarning, Note, SinkhornDetector
from sinkhorn_detector.cli.main import main
from sinkhorn_detector.limits import MAX_COLUMNS, MAX_ROWS
from sinkhorn_detector.settings import DEFAULTS

# For each setting, flags that move it from its default. The backbone needs images, and
# score_all is about new rows.
FLAGS = {
    "epsilon": "--epsilon 0.05 0.08",
    "radius": "--radius 0.001",
    "margin": "--margin 0.2",
    "method": "--method hinge",
    "features": "--features linear",
    "n_features": "--n-features 12",
    "feature_scale": "--feature-scale 0.7",
    "draws": "--draws 6",
    "image_shape": "--image-shape 3 3 --features linear",
    "time_limit": "--time-limit 200",
    "random_state": "--seed 7",
    "alpha": "--alpha 0.2 --null a",
    "delta": "--alpha 0.3 --delta 0.2 --null a",
    "drift": "--drift a=0.3",
    "standardise": "--no-standardise",
    "refine": "--refine --features linear",
    "null": "--null b",
    "sensitivity": "--sensitivity 0.8 --null a",
    "keep": "--keep d",
    "ignore": "--ignore b",
    "category": "--category c",
    "missing": "--missing=-9",
    "decimal": "--decimal .",
    "undetected": "--undetected ND",
}


@pytest.fixture(scope="module")
def table():
    random = np.random.default_rng(3)
    labels = np.arange(40) % 2
    frame = pd.DataFrame(random.normal(size=(40, 4)) + 2 * labels[:, None], columns=list("abcd"))
    frame["c"] = random.integers(3, size=40)
    frame.loc[:2, "a"] = -9
    return frame.round(3).assign(y=np.array(["a", "b"])[labels])


def test_the_estimator_and_these_tests_have_every_setting():
    parameters = signature(SinkhornDetector).parameters
    assert {name: x.default for name, x in parameters.items()} == DEFAULTS
    assert {*FLAGS, "backbone", "score_all"} == set(DEFAULTS)


def fitted(capsys, path, *words):
    assert main(["fit", *map(str, words), "-o", str(path)]) == 0
    lines = capsys.readouterr().out.splitlines()
    (settings,) = (line for line in lines if line.startswith("Settings: "))
    return SinkhornDetector.load(path), shlex.split(settings)[1:]


@pytest.mark.filterwarnings("ignore::sinkhorn_detector.Note", "ignore:.*far outside")
@pytest.mark.parametrize("name", FLAGS)
def test_what_is_printed_or_saved_repeats_the_fit(name, table, capsys, tmp_path):
    data, saved = tmp_path / "data.csv", tmp_path / "saved.skd"
    if name == "image_shape":
        table = table.assign(**{f"pixel{i}": np.sin(i * table["b"]).round(3) for i in range(1, 6)})
    table.to_csv(data, index=False)
    X, y = table.drop(columns="y"), table["y"]
    first, printed = fitted(capsys, saved, data, "--label", "y", *FLAGS[name].split())
    assert first.get_params()[name] != DEFAULTS[name]
    assert FLAGS[name].split()[0] in printed
    repeats = [
        fitted(capsys, saved, data, *printed)[0],
        SinkhornDetector(**first.get_params()).fit(X, y),
        SinkhornDetector(**first.settings_).fit(X, y),
    ]
    for again in repeats:
        np.testing.assert_allclose(
            again.decision_function(X), first.decision_function(X), atol=1e-6
        )


def test_the_backbone_is_printed_and_saved(tiny_network, random, capsys, tmp_path):
    classes = folders(tmp_path, random, 6)
    saved = tmp_path / "saved.skd"
    first, printed = fitted(capsys, saved, *classes, "--backbone", tiny_network)
    again, _ = fitted(capsys, saved, *classes, *printed)
    assert first.backbone == again.backbone == str(tiny_network)
    np.testing.assert_array_equal(again.solution_.theta, first.solution_.theta)


@pytest.mark.parametrize("container", [np.asarray, pd.DataFrame, list])
def test_too_many_rows_are_refused_in_python(container):
    rows = container(np.zeros((MAX_ROWS + 1, 2)))
    with pytest.raises(ValueError, match="2,000,001 rows are over the limit"):
        SinkhornDetector().fit(rows, np.arange(MAX_ROWS + 1) % 2)


@pytest.mark.parametrize("container", [np.asarray, pd.DataFrame, np.ndarray.tolist])
def test_so_are_too_many_columns(container):
    with pytest.raises(ValueError, match="100,001 columns are over the limit"):
        SinkhornDetector().fit(container(np.zeros((4, MAX_COLUMNS + 1))), [0, 1, 0, 1])


def test_warnings_point_to_the_callers_line(table):
    X, y = table.drop(columns="y"), table["y"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        detector = SinkhornDetector(missing=[-9]).fit(X, y)
        detector.predict(X.assign(b=[1e4, *X["b"][1:]]))
        make_pipeline(detector).score(X.assign(b=[1e4, *X["b"][1:]]), y)
    assert {Note, InputWarning} <= {remark.category for remark in caught}
    assert {remark.filename for remark in caught} == {__file__}


def test_a_category_has_no_units(random):
    labels = np.arange(80) % 2
    kinds = np.where(random.random(80) < 0.03, "rare", np.array(["low", "high"])[labels])
    kinds[:12] = kinds[12:0:-1]
    X = pd.DataFrame({"size": random.normal(size=80) + labels, "kind": [*kinds[:-1], "rare"]})
    detector = SinkhornDetector().fit(X, labels)
    with pytest.raises(ValueError, match=r"75 of 80 rows cannot be judged \(no value in 'kind'\)"):
        detector.predict(X.assign(kind=["low"] * 5 + [None] * 75))


@pytest.mark.parametrize(
    "stated", [{"margin": 0.2}, {"feature_scale": 0.7}, {"epsilon": 1e-10}, {"standardise": False}]
)
def test_a_stated_setting_leaves_the_feature_map_as_it_is(stated, table):
    X, y = table[["b", "d"]], table["y"]
    usual, detector = (SinkhornDetector(**x).fit(X, y) for x in ({}, stated))
    assert detector.features_ == usual.features_ == "table"
    ((name, value),) = stated.items()
    assert np.all(np.equal(detector.settings_[name], value))


@pytest.mark.parametrize("features", ["auto", "linear", "gaussian"])
def test_a_stated_epsilon_is_in_the_units_of_x_and_small_columns_still_count(features, random):
    labels = np.arange(460) % 2
    rows = (random.normal(size=(460, 3)) + np.outer(labels, [3, 0, 0])) * [0.01, 100, 1]
    detector = SinkhornDetector(epsilon=1e-6, features=features).fit(rows[:60], labels[:60])
    assert detector.epsilon_ == (1e-6, 1e-6)
    assert detector.column_scale_.tolist() == [1, 1, 1]
    assert detector.score(rows[60:], labels[60:]) > 0.85
