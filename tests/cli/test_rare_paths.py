"""Refusals and options that ordinary use seldom reaches."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import Problem, SinkhornDetector

pytestmark = pytest.mark.filterwarnings("ignore::sinkhorn_detector.Note")
ROOT = Path(__file__).parents[2]
FIT = ["fit", ROOT / "examples/pumps.csv", "--label", "state"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--drift sites", "needs --site"),
        ("--drift much", "--drift takes numbers"),
        ("--drift 0.1 0.2", "one for each of the 5 columns"),
        ("--drift camera", "is for images"),
        ("--null broken", "no class is 'broken'"),
        ("--classes sound,new worn", "'new' is no class"),
        ("--classes sound new", "no row is 'new'"),
        ("--drift 0.5 --epsilon 1", "give one or the other"),
        ("--n-features 6000", "over the limit of 5,000"),
        ("--ignore pump_id load temperature vibration pressure current", "no column is left"),
    ],
)
def test_a_bad_option_is_named(options, words, run, tmp_path):
    assert words in run(*FIT, "-o", tmp_path / "m", *options.split(), code=1).err
    assert not (tmp_path / "m").exists()


def test_a_drift_for_each_column_in_order(run, tmp_path):
    printed = run(*FIT, "-o", tmp_path / "m", "--json", "--drift", 0, 0, 0, 0, 0.5).out
    assert json.loads(printed)["settings"]["drift"][-2:] == [0, 0.5]


def test_the_summary_words_predictive_values_tolerance_and_the_certificate(run, tmp_path):
    printed = run(
        *FIT, "-o", tmp_path / "m", "--null", "sound", "--prevalence", 0.1, "--tolerate", 0.6
    ).out
    assert "positive predictive value (a call of worn is right)" in printed
    assert "standard deviations keeps both errors at or below 0.6" in printed
    assert "(not for new data)" in run("certify", tmp_path / "m").out


def test_a_detector_without_names_reads_a_file_by_position(run, tmp_path, moons):
    rows, labels = moons
    detector = SinkhornDetector().fit(rows, labels)
    detector.save(tmp_path / "m")
    frame = pd.DataFrame(rows, columns=["a", "b"])
    frame.to_csv(tmp_path / "two.csv", index=False)
    frame.assign(c=0.5).to_csv(tmp_path / "three.csv", index=False)
    lines = run("predict", tmp_path / "m", tmp_path / "two.csv").out.splitlines()
    assert [int(line[0]) for line in lines[1:]] == detector.predict(rows).tolist()
    refusal = run("predict", tmp_path / "m", tmp_path / "three.csv", code=1).err
    assert "fitted on 2 without names" in refusal


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda fitted, X, y: fitted.error_bounds(X), "both X and y"),
        (lambda fitted, X, y: fitted.error_bounds(X, y + 5), "neither of the classes"),
        (lambda fitted, X, y: fitted.error_bounds(X, y[1:]), "40 rows, and y has 39"),
        (lambda fitted, X, y: fitted.worst_case(7), "one of the classes"),
        (lambda fitted, X, y: fitted.fit(X, y, groups=[1, 2]), "one entry for each row"),
        (lambda fitted, X, y: fitted.set_params(null=7).fit(X, y), "null must be one of"),
        (lambda fitted, X, y: fitted.set_params(drift="sites").fit(X, y), "each row's site"),
        (lambda fitted, X, y: Problem([X], 1, 1), "a pair of arrays"),
    ],
)
def test_a_bad_argument_is_named(call, words, moons):
    rows, labels = moons
    with pytest.raises(ValueError, match=words):
        call(SinkhornDetector().fit(rows, labels), rows + 0.01, labels)


def test_settings_give_back_a_drift_for_each_of_the_users_columns():
    frame = pd.read_csv(ROOT / "examples/pumps.csv")
    labels = frame.pop("state")
    drift = (0, 0.2, 0.1, 0.1, 0.3, 0.5)
    detector = SinkhornDetector(drift=drift).fit(frame, labels)
    np.testing.assert_allclose(detector.settings_["drift"], drift)
