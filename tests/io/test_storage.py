import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.features import FEATURE_MAPS
from sinkhorn_detector.fitting.cross_validation import fold_models

SAVED = Path(__file__).parents[1] / "data/format1"
EXPECTED = json.loads((SAVED / "expected.json").read_text())


@pytest.fixture(scope="module")
def detector(moons):
    frame = pd.DataFrame(moons[0], columns=["a", "b"])
    return SinkhornDetector(features="table").fit(frame, np.array(["no", "yes"])[moons[1]])


@pytest.mark.parametrize("name", EXPECTED)
def test_files_of_format_1_open_whole(name):
    if name == "ntk-steady":
        pytest.importorskip("torch")
    detector, expected = SinkhornDetector.load(SAVED / f"{name}.skd"), EXPECTED[name]
    rows = pd.DataFrame(expected["rows"]) if name == "table" else expected["rows"]
    np.testing.assert_allclose(detector.decision_function(rows), expected["scores"], atol=1e-4)
    assert detector.classes_.tolist() == expected["classes"]
    assert detector.certify(draws=300).type1 == pytest.approx(expected["type1"], abs=0.05)


@pytest.mark.parametrize("features", FEATURE_MAPS)
def test_round_trip(features, moons, tmp_path):
    detector = SinkhornDetector((0.02, 0.03), 0.01, margin=0.02, features=features, feature_scale=2)
    detector.fit(*moons).save(tmp_path / "model")
    loaded = SinkhornDetector.load(tmp_path / "model")
    assert loaded.get_params() == detector.get_params()
    assert (loaded.decision_function(moons[0]) == detector.decision_function(moons[0])).all()
    assert loaded.predict(moons[0]).dtype == moons[1].dtype


def test_same_scores_and_certificate_in_a_new_process(detector, tmp_path):
    detector.save(tmp_path / "model")
    question = (
        "d.decision_function(pd.DataFrame({'a': [0.3], 'b': [0.1]})).item(), d.certify(draws=50)"
    )
    code = (
        "import sys, pandas as pd, sinkhorn_detector as s;"
        f"d = s.SinkhornDetector.load(sys.argv[1]); print(({question}))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code, tmp_path / "model"], text=True)
    assert printed.strip() == str(eval(question, {"d": detector, "pd": pd}))


def test_a_failed_save_leaves_the_old_file(detector, tmp_path, monkeypatch):
    detector.save(tmp_path / "model")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(np, "save", None)
    with pytest.raises(TypeError):
        detector.save(tmp_path / "model")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_damaged_foreign_and_newer_files(detector, tmp_path):
    path = tmp_path / "model"
    detector.save(path)
    whole = path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        header = json.loads(archive.read("detector.json"))
    middle = len(whole) // 2
    for content in (
        whole[:-30],
        whole[:middle],
        whole[:middle] + b"\xff" * 8 + whole[middle + 8 :],
    ):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="cut off or damaged"):
            SinkhornDetector.load(path)
    np.savez(tmp_path / "arrays.npz", theta=[1])
    for foreign in (tmp_path / "arrays.npz", __file__):
        with pytest.raises(ValueError, match="not a saved detector"):
            SinkhornDetector.load(foreign)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("detector.json", json.dumps({**header, "version": 6}))
    with pytest.raises(ValueError, match=r"version 6, newer.*upgrade"):
        SinkhornDetector.load(path)


def test_format_1_says_what_it_cannot_do_until_it_is_calibrated(random, tmp_path):
    detector = SinkhornDetector.load(SAVED / "gaussian.skd")
    detector.save(tmp_path / "again")
    rows = random.normal(size=(30, detector.n_features_in_))
    for own in (detector, SinkhornDetector.load(tmp_path / "again")):
        for question in (own.error_bounds, lambda own=own: own.p_value(rows)):
            with pytest.raises(ValueError, match="format 1"):
                question()
    labels = detector.classes_[np.arange(30) % 2]
    assert detector.error_bounds(rows, labels).exact
    assert detector.calibrate(rows, labels).p_value(rows).min() >= 1 / 16


@pytest.mark.parametrize("name", ["calibrated", "drift"])
def test_files_of_format_2_open_whole(name):
    folder = SAVED.with_name("format2")
    detector = SinkhornDetector.load(folder / f"{name}.skd")
    expected = json.loads((folder / "expected.json").read_text())
    rows, own = pd.DataFrame(expected["rows"]), expected[name]
    np.testing.assert_allclose(detector.decision_function(rows), own["scores"], atol=1e-8)
    # The file "drift" holds no null scores, and new ones allow for clean rows too.
    slack = 0.03 if name == "drift" else 0
    np.testing.assert_allclose(detector.p_value(rows), own["p_values"], atol=slack)
    bounds = detector.error_bounds()
    assert (bounds.without_drift or bounds).type1 == pytest.approx(own["type1"])


def test_a_dense_ntk_predicts_without_torch(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    scores = SinkhornDetector.load(SAVED / "ntk.skd").decision_function(EXPECTED["ntk"]["rows"])
    np.testing.assert_allclose(scores, EXPECTED["ntk"]["scores"], atol=1e-4)


def test_a_file_of_format_3_opens_whole():
    folder = SAVED.with_name("format3")
    detector = SinkhornDetector.load(folder / "adapted.skd")
    expected = json.loads((folder / "expected.json").read_text())
    rows = pd.DataFrame(expected["rows"])
    np.testing.assert_allclose(detector.decision_function(rows), expected["scores"], atol=1e-8)
    np.testing.assert_allclose(detector.p_value(rows), expected["p_values"])
    assert detector.error_bounds().type1 == pytest.approx(expected["type1"])


@pytest.mark.filterwarnings("ignore::sinkhorn_detector.Finding")
@pytest.mark.parametrize(
    "name",
    [
        *(
            f"format4/{name}"
            for name in ("declining", "adapted", "adapted_blindly", "recalibrated")
        ),
        *(f"format5/{name}" for name in ("adapted", "drift")),
    ],
)
@pytest.mark.parametrize("is_alone", [False, True])
def test_files_of_formats_4_and_5_open_whole(name, is_alone, tmp_path):
    path = SAVED.parent / f"{name}.skd"
    detector = SinkhornDetector.load(shutil.copy(path, tmp_path) if is_alone else path)
    expected = json.loads(path.with_name("expected.json").read_text())[path.stem]
    rows = pd.read_csv(SAVED.parents[2] / "examples/pumps_new.csv")
    np.testing.assert_allclose(detector.decision_function(rows), expected["scores"], atol=1e-8)
    np.testing.assert_allclose(detector.p_value(rows), expected["p_values"])
    assert detector.decide(rows).tolist() == expected["decisions"]
    bounds = detector.error_bounds()
    assert [bounds.type1, bounds.type2] == pytest.approx(expected["bounds"])
    assert detector.explain(rows).abs().to_numpy().max() > 0


@pytest.mark.parametrize("version", [3, 4, 5])
def test_a_detector_for_images_opens_whole(version):
    folder = SAVED.with_name(f"format{version}")
    detector = SinkhornDetector.load(folder / "images.skd")
    assert detector._fitted.encoder.backbone.name == "facebook/dinov2-small"
    # The embeddings that it holds need no weights.
    scores = detector._model.decision(detector._model.sample.rows)
    np.testing.assert_allclose(scores, json.loads((folder / "images.json").read_text()), atol=1e-6)


@pytest.mark.parametrize(
    ("stated", "bounds"), [("margin", (0.497, 0.583)), ("epsilon", (0.474, 0.530))]
)
def test_the_folds_of_an_old_fit_with_a_stated_setting_repeat_that_fit(stated, bounds):
    """The bounds are those that the release which wrote these files gave."""
    detector = SinkhornDetector.load(SAVED.parent / f"format4/stated_{stated}.skd")
    found = detector.error_bounds()
    assert (found.type1, found.type2) == pytest.approx(bounds, abs=0.02)
    model = detector._model
    assert all(x.chosen["features"].startswith("gaussian") for _, x in fold_models(model))
