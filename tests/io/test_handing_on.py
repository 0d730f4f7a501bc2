"""A saved detector is handed on without its private file, to someone who is curious."""

import io
import json
import re
import shutil
import stat
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pictures import folders
from scipy.spatial.distance import cdist

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.cli.main import main
from sinkhorn_detector.features import FEATURE_MAPS, IMAGE_FEATURE_MAPS

pytestmark = pytest.mark.filterwarnings("ignore::sinkhorn_detector.Finding")
DATA = Path(__file__).parents[1] / "data"
# Stated settings spare the tuning in each fold.
QUICK = {"margin": 0.05, "feature_scale": 2.0, "draws": 2, "method": "hinge"}


def patients(count, seed, columns=16, shift=0.0):
    labels = np.arange(count) % 2
    rows = np.random.default_rng(seed).normal(size=(count, columns)) + 0.7 * labels[:, None] + shift
    frame = pd.DataFrame(10 + rows).add_prefix("x")
    return frame.assign(patient_id=[f"Secret{seed}x{i}" for i in range(count)]), labels


def handed_on(detector, tmp_path):
    detector.save(tmp_path / "own.skd")
    return Path(shutil.copy(tmp_path / "own.skd", tmp_path / "given.skd"))


def arrays_in(path):
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.endswith(".npy")]
        return {name[:-4]: np.load(io.BytesIO(archive.read(name))) for name in names}


def guesses(path):
    """Return all that is shaped like rows, as it is and with each of the map's steps undone."""
    arrays = arrays_in(path)
    units = arrays["units"]
    found = []
    for values in arrays.values():
        for axis in np.flatnonzero(np.equal(values.shape, len(units))):
            rows = np.moveaxis(values, axis, -1).reshape(-1, len(units))
            found += [rows, rows * units]
    if (landmarks := arrays.get("map_landmarks")) is not None and "map_height" in arrays:
        squashed = landmarks / arrays["map_height"]
        found.append(
            units
            * (arrays["map_median"] + arrays["map_width"] * squashed / np.sqrt(1 - squashed**2))
        )
    elif landmarks is not None:
        gain = json.loads(zipfile.ZipFile(path).read("detector.json"))["map"]["gain"]
        found.append(units * (landmarks / gain + arrays["centre"]))
    return np.vstack(found)


def assert_holds_none_of(path, rows):
    rows = np.asarray(rows, float)
    between = cdist(rows, rows) + np.diag(np.full(len(rows), np.inf))
    assert np.nanmin(cdist(guesses(path), rows)) > 0.3 * between.min()
    assert b"secret" not in path.read_bytes().lower()


def test_the_attack_finds_the_rows_of_an_earlier_format():
    path = DATA / "format1/gaussian.skd"
    rows = SinkhornDetector.load(path)._model.sample.rows
    bare = {name: x for name, x in arrays_in(path).items() if name.startswith("map_")}
    assert "map_landmarks" in bare
    assert cdist(rows, guesses(path)[-len(bare["map_landmarks"]) :]).min(axis=1).max() < 1e-6


@pytest.mark.parametrize("features", {**FEATURE_MAPS, **IMAGE_FEATURE_MAPS})
def test_no_map_gives_a_row_back_and_each_scores_as_before(features, tmp_path):
    shape = None
    if features not in FEATURE_MAPS:
        pytest.importorskip("torch")
        shape = (4, 4)
    X, y = patients(12 if shape else 40, 0)
    X = X.drop(columns="patient_id") if shape else X
    detector = SinkhornDetector(features=features, image_shape=shape, **QUICK).fit(X, y)
    path = handed_on(detector, tmp_path)
    assert_holds_none_of(path, X.filter(like="x"))
    # Directions that were fitted to the rows could span their features.
    fitted = [x for name, x in arrays_in(path).items() if name in ("map_weights", "map_axes")]
    assert all(x.shape[1] == 1 for x in fitted) or features == "gaussian-unit"
    given = SinkhornDetector.load(path)
    np.testing.assert_allclose(given.decision_function(X), detector.decision_function(X), atol=1e-6)


@pytest.mark.parametrize("step", ["fit", "drift", "level", "calibrate", "adapt", "adapt blindly"])
def test_the_file_alone_gives_the_same_answers(step, tmp_path):
    (X, y), (site, site_y), (new, new_y) = (
        patients(30, 0),
        patients(24, 1, shift=1),
        patients(30, 2),
    )
    settings = {"drift": {"drift": 0.3, "draws": 2}, "level": {"alpha": 0.2, "sensitivity": 0.8}}
    own = SinkhornDetector(**settings.get(step, {})).fit(X, y, groups=np.arange(30) // 4 * 2 + y)
    if step in ("calibrate", "adapt"):
        getattr(own, step)(site, site_y)
    elif step == "adapt blindly":
        own.adapt(site)
    path = handed_on(own, tmp_path)
    assert_holds_none_of(path, pd.concat([X, site]).filter(like="x"))
    new.iloc[0, :12] = np.nan

    def answers(detector):
        bounds = detector.error_bounds(), detector.error_bounds(new, new_y)
        yield [(x.type1, x.type2, x.max_error) for x in bounds]
        yield detector.performance().auc or 0
        yield from (
            detector.p_value(new),
            detector.explain(new),
            detector.decide(new).astype(float),
        )

    for detector in (
        SinkhornDetector.load(tmp_path / "own.skd"),
        given := SinkhornDetector.load(path),
    ):
        for found, expected in zip(answers(detector), answers(own), strict=True):
            np.testing.assert_allclose(found, expected, atol=1e-9)
    assert "not checked for copies" in given.error_bounds(new, new_y).method
    assert given.settings_ == own.settings_
    later, later_y = patients(30, 3)
    given.calibrate(later, later_y).save(path)
    assert_holds_none_of(path, later.filter(like="x"))
    own.calibrate(later, later_y)
    for found, expected in zip(answers(SinkhornDetector.load(path)), answers(own), strict=True):
        np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.fixture(scope="module")
def detector():
    return SinkhornDetector(features="linear", **QUICK).fit(*patients(30, 0, 3))


def test_a_call_that_needs_the_rows_says_so(detector, tmp_path):
    given = SinkhornDetector.load(handed_on(detector, tmp_path))
    X, y = patients(30, 1, 3)
    for call in (
        lambda x: x.certify(),
        lambda x: x.worst_case(0),
        lambda x: x.novelty_p_value(X),
        lambda x: x.drift_tolerance(0.4),
        lambda x: x.error_bounds(X, y, radius=0.1),
        lambda x: x.adapt(X),
    ):
        with pytest.raises(ValueError, match="in the private file"):
            call(given)
        assert call(SinkhornDetector.load(tmp_path / "own.skd")) is not None
    with pytest.raises(ValueError, match="training rows would be lost"):
        given.save(tmp_path / "own.skd")
    with pytest.raises(ValueError, match="'x0'"):
        given.predict(X.assign(x0=100 * X["x0"]))


def test_the_private_file_is_its_owners_and_of_its_own_fit(detector, tmp_path):
    private = tmp_path / "own.skd.private"
    detector.save(tmp_path / "own.skd")
    private.chmod(0o644)
    detector.save(tmp_path / "own.skd")
    assert stat.S_IMODE(private.stat().st_mode) == 0o600
    SinkhornDetector(features="linear", **QUICK).fit(*patients(30, 1, 3)).save(tmp_path / "other")
    shutil.copy(tmp_path / "other.private", private)
    with pytest.raises(ValueError, match="private file of another fit"):
        SinkhornDetector.load(tmp_path / "own.skd")


@pytest.mark.parametrize("failing", ["own.skd", "own.skd.private"])
def test_both_files_are_written_or_neither(failing, detector, tmp_path, monkeypatch):
    SinkhornDetector(features="linear", **QUICK).fit(*patients(30, 1, 3)).save(tmp_path / "own.skd")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    replace = Path.replace

    def unless_it_fails(source, target):
        if target.name == failing:
            raise OSError("the disk is full")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", unless_it_fails)
    with pytest.raises(OSError, match="disk is full"):
        detector.save(tmp_path / "own.skd")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_earlier_format_is_saved_again_without_its_rows(run, tmp_path):
    old = DATA / "format4/adapted.skd"
    assert "holds its training rows" in run("show", old).out
    path = handed_on(SinkhornDetector.load(old), tmp_path)
    assert not arrays_in(path)
    assert "fit it again" in run("show", path, code=1).err
    pumps = DATA.parents[1] / "examples/pumps_new.csv"
    assert run("predict", tmp_path / "own.skd", pumps).out == run("predict", old, pumps).out

    linear = DATA / "format1/linear.skd"
    SinkhornDetector.load(linear).save(tmp_path / "linear.skd")
    (tmp_path / "linear.skd.private").unlink()
    rows = SinkhornDetector.load(linear)._model.sample.rows
    scores = [
        SinkhornDetector.load(x).decision_function(rows) for x in (linear, tmp_path / "linear.skd")
    ]
    np.testing.assert_allclose(*scores, atol=1e-9)


def test_show_tells_what_was_given(run, tmp_path):
    X, y = patients(40, 0, 2)
    table = X.assign(x0=X["x0"].map("{:.1f} mg".format), ward=["east", "east", "west", "west"] * 10)
    table.assign(y=np.array(["well", "ill"])[y]).to_csv(tmp_path / "t.csv", index=False)
    model = tmp_path / "m.skd"
    fitted = run(
        "fit", tmp_path / "t.csv", "--label", "y", "--null", "well", "--alpha", "0.1", "-o", model
    ).out
    assert "private file is at hand" in run("show", model).out
    (tmp_path / "m.skd.private").unlink()
    said = run("show", model).out
    assert f"x0: {X['x0'].min():.1f}".removesuffix(".0") in said
    for words in (
        "the null is well",
        " mg",
        "ward: 'east', 'west'",
        "kept at 0.1",
        "format 5",
        "not at hand",
    ):
        assert words in said
    assert "\n".join(fitted.splitlines()[:5]) in said
    assert json.loads(run("show", model, "--json").out)["can_be_handed_on"]


def test_neither_the_file_nor_a_report_shows_an_image(tiny_network, random, tmp_path):
    good, bad = folders(tmp_path, random, 6)
    (good / "good00_notes.txt").write_text("not an image")
    model, page = tmp_path / "m.skd", tmp_path / "r.html"
    fit = list(
        map(str, ["fit", good, bad, "--backbone", tiny_network, "-o", model, "--report", page])
    )
    assert main(fit) == 0
    assert not re.search(
        r"image/jpeg|good\d|bad\d|Worst-case distributions",
        re.sub(r"base64,[^\"]*", "", page.read_text()),
    )
    assert main([*fit, "--show-rows"]) == 0
    assert page.read_text().count("data:image/jpeg") == 8
    own = SinkhornDetector.load(model)
    (tmp_path / "m.skd.private").unlink()
    assert_holds_none_of(model, own._model.sample.rows)
    assert not re.search(rb"good\d|bad\d", model.read_bytes())
    given = SinkhornDetector.load(model)
    np.testing.assert_allclose(given.p_value(good), own.p_value(good))
    new = folders(tmp_path / "new", random, 10)
    assert main(list(map(str, ["evaluate", model, *new]))) == 0
