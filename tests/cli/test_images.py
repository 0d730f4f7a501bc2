import io
import json
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from pictures import folders, picture
from PIL import Image, ImageDraw

from sinkhorn_detector import SinkhornDetector, limits
from sinkhorn_detector.io.images import backbone
from sinkhorn_detector.io.images.intensity import opened


@pytest.fixture
def parts(tmp_path, random):
    return folders(tmp_path / "train", random, 12)


@pytest.fixture
def fit(run, tiny_network, tmp_path):
    def call(*arguments, code=0):
        return run("fit", *arguments, "--backbone", tiny_network, "-o", tmp_path / "m", code=code)

    return call


def test_from_folders_to_decisions_bounds_and_a_report(fit, parts, run, tmp_path, random):
    for litter in ("Thumbs.db", ".DS_Store", "._good00.png"):
        (parts[0] / litter).write_bytes(b"litter")
    fit(*parts, "--report", tmp_path / "r.html", "--show-rows")
    assert (tmp_path / "r.html").read_text().count("data:image/jpeg") == 8
    new, model = folders(tmp_path / "new", random, 10), tmp_path / "m"
    table = pd.read_csv(io.StringIO(run("predict", model, tmp_path / "new").out))
    assert (table["file"].str.partition("/")[0] == table["decision"]).mean() > 0.9
    paths = [tmp_path / "new" / name for name in table["file"]]
    scores = SinkhornDetector.load(model).decision_function(paths)
    np.testing.assert_allclose(-scores, table["score"], atol=1e-6)
    bounds = json.loads(run("evaluate", model, *new, "--json").out)["bounds"]
    assert (bounds["exact"], bounds["rows"]) == (True, [10, 10])
    assert json.loads(run("evaluate", model, *parts, "--json").out)["bounds"] is None
    assert (
        "10 + 0 rows" in run("calibrate", model, new[0], "--alpha", "0.1", "-o", tmp_path / "c").out
    )
    assert "20 labelled" in run("adapt", model, *new, "-o", tmp_path / "a").out
    there = new[0].rename(tmp_path / "there")
    assert "10 unlabelled" in run("adapt", model, there, "-o", tmp_path / "b").out


def test_one_folder_with_labels_and_subjects(fit, tmp_path, random):
    (tmp_path / "all").mkdir()
    rows = []
    for part in range(16):
        whole = np.asarray(picture(random, part % 2)).astype(int)
        for _ in range(3):
            name, noise = f"{random.bytes(4).hex()}.png", random.integers(-2, 3, whole.shape)
            Image.fromarray(np.clip(whole + noise, 0, 255).astype(np.uint8)).save(
                tmp_path / "all" / name
            )
            rows.append({"image": name, "state": part % 2, "piece": f"P{part}"})
    labelled = [tmp_path / "all", "--labels", tmp_path / "l.csv", "--label", "state", "--json"]
    pd.DataFrame(rows).to_csv(tmp_path / "l.csv", index=False)
    assert json.loads(fit(*labelled, "--group", "piece").out)["subjects"] == [8, 8]
    pd.DataFrame(rows).drop(columns="piece").to_csv(tmp_path / "l.csv", index=False)
    forgotten = fit(*labelled)
    assert "near-copies" in forgotten.err
    assert max(json.loads(forgotten.out)["subjects"]) <= 9


def test_camera_drift(fit, parts, run, tmp_path, random):
    fit(*parts, "--drift", "camera", "--alpha", "0.2", "--report", tmp_path / "r.html")
    new = folders(tmp_path / "new", random, 8)
    bounds = json.loads(run("evaluate", tmp_path / "m", *new, "--json").out)["bounds"]
    assert "camera changes, in any mixture" in bounds["drift"]
    assert "does not apply" in run("certify", tmp_path / "m", code=1).err


def test_python_takes_paths_and_images_alike(tiny_network, parts):
    paths, labels = sorted(parts[0].parent.glob("*/*")), np.repeat(["bad", "good"], 12)
    first, second = (
        SinkhornDetector(backbone=tiny_network).fit(images, labels).decision_function(images)
        for images in (paths, list(map(Image.open, paths)))
    )
    assert (first == second).all()


def test_other_weights_are_refused_and_a_moved_folder_is_not(
    fit, parts, run, tiny_network, tmp_path
):
    fit(*parts)
    moved = shutil.copytree(tiny_network, tmp_path / "moved")
    predict = ["predict", tmp_path / "m", parts[0], "--backbone", moved]
    run(*predict)
    weights = moved / "model.safetensors"
    weights.write_bytes(weights.read_bytes()[:-4] + b"\0\0\0\1")
    assert "not those that the detector was fitted with" in run(*predict, code=1).err


def test_embeddings_are_cached_by_content(tiny_network, parts, monkeypatch, tmp_path):
    network = backbone.Backbone.of(tiny_network)
    first = next(network.embeddings([parts[0] / "good00.png"]))
    monkeypatch.setattr(backbone, "_network", None)
    copied = shutil.copy(parts[0] / "good00.png", tmp_path / "renamed.png")
    assert (next(network.embeddings([copied])) == first).all()


def rotated(image):
    exif = Image.Exif()
    exif[0x0112] = 6
    return image.transpose(Image.Transpose.ROTATE_90), {"exif": exif}


@pytest.mark.parametrize(
    ("ending", "saved"),
    [
        ("bmp", lambda x: (x, {})),
        ("webp", lambda x: (x, {"lossless": True})),
        ("jpg", lambda x: (x, {"quality": 98})),
        ("jpg", lambda x: (x.convert("CMYK"), {"quality": 98})),
        ("png", lambda x: (x.convert("L"), {})),
        ("png", lambda x: (x.quantize(), {})),
        ("png", lambda x: (x.convert("RGBA"), {})),
        ("png", lambda x: (x.resize((640, 480)), {})),
        ("png", rotated),
        ("tif", lambda x: (Image.fromarray(np.asarray(x.convert("L"), np.uint16) * 257), {})),
    ],
)
def test_a_file_gives_the_clean_image(ending, saved, random, tmp_path):
    clean = picture(random, True).convert("L").convert("RGB")
    image, options = saved(clean)
    image.save(tmp_path / f"a.{ending}", **options)
    first, second = (np.asarray(opened(x), int) for x in (clean, tmp_path / f"a.{ending}"))
    assert np.abs(first - second).mean() < 1


def test_damaged_and_oversized_files_are_named(fit, parts, monkeypatch):
    Image.new("1", (3000, 3000)).save(parts[1] / "huge.png")
    monkeypatch.setattr(limits, "MAX_PIXELS", 10**6)
    assert "huge.png: it is over the limit" in fit(*parts, code=1).err
    cut = parts[0] / "good03.png"
    cut.write_bytes(cut.read_bytes()[:200])
    assert "good03.png: it is damaged" in fit(*parts, code=1).err


def test_one_line_without_the_extra_or_the_weights(parts, run, tmp_path, monkeypatch, tiny_network):
    fit = ["fit", *parts, "-o", tmp_path / "m"]
    (line,) = run(*fit, "--backbone", "nobody/nothing", code=1).err.splitlines()
    assert "could not be had" in line
    monkeypatch.setitem(sys.modules, "transformers", None)
    (line,) = run(*fit, code=1).err.splitlines()
    assert "[images] extra" in line


def test_the_real_weights_tell_rings_from_crosses(random):
    try:
        backbone.Backbone.of(None)
    except RuntimeError:
        pytest.skip(f"needs the images extra, and {backbone.DEFAULT} in Hugging Face's cache")
    images = [picture(random, False, (96, 96)) for _ in range(16)]
    for number, image in enumerate(images):
        x, y = random.integers(5, 45, 2)
        if number % 2:
            ImageDraw.Draw(image).ellipse((x, y, x + 45, y + 45), width=5)
        else:
            ImageDraw.Draw(image).line(
                (x, y, x + 45, y + 45, x + 22, y + 22, x, y + 45, x + 45, y), width=5
            )
    assert (
        SinkhornDetector().fit(images[:10], [0, 1] * 5).predict(images[10:]).tolist() == [0, 1] * 3
    )
