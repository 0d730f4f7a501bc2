"""Each report says what it is about, and agrees with what the command printed."""

import html
import json
import re
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.cli.main import main
from sinkhorn_detector.guarantees.intervals import auc_interval, ratio_interval
from sinkhorn_detector.guarantees.mean_bounds import upper_rate
from sinkhorn_detector.guarantees.ranks import auc

EXAMPLES = Path(__file__).parents[2] / "examples"
LABEL = ["--label", "state"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "pumps.skd"
    main(["fit", str(EXAMPLES / "pumps.csv"), *LABEL, "--null", "sound", "-o", str(path)])
    return path


@pytest.fixture
def reported(run, tmp_path):
    def call(*arguments):
        printed = run(*arguments, "--json", "--report", tmp_path / "r.html")
        page = (tmp_path / "r.html").read_text().partition("</style>")[2]
        text = " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())
        assert re.search(
            rf"\d{{4}}-\d\d-\d\d · sinkhorn-detector {version('sinkhorn-detector')}", text
        )
        for line in printed.err.splitlines():
            assert not line.startswith("warning: ") or line[9:].partition(";")[0] in text
        return json.loads(printed.out), text

    return call


def test_a_fit_has_one_bound_for_each_error_and_one_undecided_share(reported, tmp_path):
    levels = ["--null", "sound", "--alpha", "0.05", "--sensitivity", "0.95"]
    result, text = reported("fit", EXAMPLES / "pumps.csv", *LABEL, *levels, "-o", tmp_path / "m")
    assert "data: pumps.csv" in text
    assert len(re.findall(r"type I\b", text.partition("Scores and ROC curve")[2])) == 0
    assert "positive score" not in text
    for share in result["performance"]["undecided"]:
        assert text.count(f"{share:.3f}") >= 2
    assert text.index("What to expect") < text.index("Nothing here is an error rate on new data")


@pytest.mark.filterwarnings("ignore::sinkhorn_detector.Note")
def test_a_validation_counts_what_predict_calls(model, reported):
    new = pd.read_csv(EXAMPLES / "pumps_new.csv")
    result, text = reported("evaluate", model, EXAMPLES / "pumps_new.csv", *LABEL)
    counts = pd.crosstab(new["state"], SinkhornDetector.load(model).predict(new))
    (tn, fp), (fn, tp) = counts.to_numpy()
    assert f"worn {tp} {fn} sound {fp} {tn}" in text
    measured = result["validation"]
    assert measured["sensitivity"]["value"] == pytest.approx(tp / (tp + fn))
    ratio = measured["negative_likelihood_ratio"]
    assert ratio["value"] == pytest.approx(fn / (tp + fn) / (tn / (tn + fp)))
    assert ratio["interval"][0] <= ratio["value"] <= ratio["interval"][1]
    assert f"AUC {result['performance']['auc']:.3f} (" in text
    assert "data: pumps_new.csv · detector: pumps.skd" in text


def test_training_rows_and_a_single_class_are_reported_as_such(model, reported, tmp_path):
    assert "no validation" in reported("evaluate", model, EXAMPLES / "pumps.csv", *LABEL)[1]
    new = pd.read_csv(EXAMPLES / "pumps_new.csv").query("state == 'sound'")
    new.to_csv(tmp_path / "<b>.csv", index=False)
    assert "Sensitivity unknown" in reported("evaluate", model, tmp_path / "<b>.csv", *LABEL)[1]
    assert "<b>.csv" not in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize("command", ["calibrate", "adapt"])
def test_before_is_the_old_detector_on_the_same_rows(command, model, reported, tmp_path):
    data = [model, EXAMPLES / "plant_b.csv", *LABEL]
    before = reported("evaluate", *data)[0]["performance"]
    result, text = reported(command, *data, "-o", tmp_path / "new.skd")
    after = result["performance"]
    assert re.search(
        rf"Specificity {before['specificity']:.3f} \(.*?\) {after['specificity']:.3f}", text
    )
    assert ("trained on these rows too" in text) == (command == "adapt")


def test_adapting_without_labels_claims_no_errors(model, reported, tmp_path):
    data = EXAMPLES / "plant_b_unlabelled.csv"
    _, text = reported("adapt", model, data, "-o", tmp_path / "new.skd")
    assert "No errors can be measured" in text
    assert "Sensitivity" not in text


def test_a_report_never_replaces_the_detector(model, run):
    printed = run("evaluate", model, EXAMPLES / "pumps_new.csv", *LABEL, "--report", model, code=1)
    assert "also an input" in printed.err


@pytest.mark.parametrize(("count", "gap"), [(15, 1.0), (15, 3.0), (80, 1.5)])
def test_the_approximate_intervals_cover(count, gap, random):
    def rate(scores):
        hits = np.sum(scores > gap / 2)
        ends = 1 - upper_rate(count - hits, count, 0.025), upper_rate(hits, count, 0.025)
        return hits / count, ends

    truths = norm.cdf(gap / np.sqrt(2)), norm.cdf(gap / 2) / norm.sf(gap / 2)
    covered = []
    for _ in range(400):
        null, other = random.normal(size=count), random.normal(gap, size=count)
        intervals = [
            auc_interval(auc(null, other), (count, count), 0.95),
            ratio_interval(*rate(other), *rate(null)),
        ]
        covered.append([low <= x <= high for x, (low, high) in zip(truths, intervals, strict=True)])
    assert np.mean(covered, axis=0).min() > 0.92
