"""Every command reads folders of images, their classes and their subjects by one rule."""

import json

import numpy as np
import pandas as pd
import pytest
from pictures import folders, picture
from PIL import Image

from sinkhorn_detector.samples.like_sets import find_like_sets


@pytest.fixture
def call(run, tiny_network, tmp_path, random):
    def command(name, *arguments):
        start = ["--backbone", tiny_network] if name == "fit" else [tmp_path / "m"]
        output = {"fit": ["-o", tmp_path / "m"], "evaluate": []}.get(name, ["-o", tmp_path / "n"])
        done = run(name, *start, *arguments, *output, "--json")
        return json.loads(done.out) | {"said": done.err}

    command("fit", *folders(tmp_path / "train", random, 12))
    return command


@pytest.fixture
def folder(tmp_path, random):
    def make(name, is_bad, count=12, ending="png", size=(64, 48)):
        (tmp_path / name).mkdir(parents=True)
        for number in range(count):
            picture(random, is_bad, size).save(tmp_path / name / f"{number}.{ending}")
        return tmp_path / name

    return make


@pytest.mark.parametrize("names", [("OK", "NG"), ("left", "right")])
def test_two_folders_are_two_classes_in_every_command(names, call, folder):
    paths = folder(f"line/{names[0]}", False), folder(f"line/{names[1]}", True)
    calibrated = call("calibrate", *paths, "--alpha", "0.1")
    assert calibrated["rows"] == [12, 12]
    assert "are taken as 'good', 'bad'" in calibrated["said"]
    assert call("calibrate", paths[0].parent, "--alpha", "0.1")["bounds"] == calibrated["bounds"]
    assert call("adapt", *paths)["labelled"]
    assert call("evaluate", *paths)["max_error"] < 0.2


@pytest.mark.parametrize("names", [("day1", "day2"), ("monday", "tuesday"), ("a", "b", "c")])
def test_folders_of_one_class_need_its_name(names, call, folder, run, tmp_path):
    arguments = [*(folder(name, False) for name in names), "--alpha", "0.1"]
    refusal = run("calibrate", tmp_path / "m", *arguments, "-o", tmp_path / "n", code=1)
    assert "--all CLASS" in refusal.err
    assert call("calibrate", *arguments, "--all", "good")["rows"] == [12 * len(names), 0]


@pytest.mark.parametrize("classes", [("good", "rest"), ("good", "pit,scratch")])
def test_a_folder_for_each_kind_of_defect(classes, call, folder, tmp_path):
    for root in ("kinds", "new"):
        for name in ("good", "pit", "scratch"):
            folder(f"{root}/{name}", name != "good", 5)
    assert call("evaluate", tmp_path / "new", "--classes", *classes)["bounds"]["rows"] == [5, 10]
    call("fit", tmp_path / "kinds", "--classes", *classes)
    assert call("evaluate", tmp_path / "new")["bounds"]["rows"] == [5, 10]


def test_subjects_in_subfolders_count_alike_in_every_command(call, folder, tmp_path):
    for root, first in (("old", 0), ("new", 10)):
        for number in range(10):
            folder(f"{root}/{('good', 'bad')[number % 2]}/patient{first + number}", number % 2, 3)
    assert call("fit", tmp_path / "old/good", tmp_path / "old/bad")["subjects"] == [5, 5]
    for command in ("evaluate", "calibrate", "adapt"):
        assert call(command, tmp_path / "new")["bounds"]["rows"] == [5, 5]
    flat = folder("flat/good", False, 10), folder("flat/bad", True, 10)
    assert call("evaluate", *flat)["bounds"]["rows"] == [10, 10]


@pytest.mark.parametrize(
    ("other", "word"), [({"ending": "jpg"}, "format"), ({"size": (40, 30)}, "size")]
)
def test_classes_from_different_sources_draw_a_warning(other, word, call, folder):
    said = call("fit", folder("normal", False), folder("disease", False, **other))["said"]
    assert f"the class goes with the images' {word}." in said


def test_patches_of_a_few_patients_draw_a_warning(call, tmp_path, random):
    for name in ("benign", "tumour"):
        (tmp_path / name).mkdir()
        for _ in range(5):
            tissue = np.asarray(picture(random, False), float)
            for _ in range(5):
                patch = 0.8 * tissue + 0.2 * np.asarray(picture(random, False))
                Image.fromarray(np.uint8(patch)).save(
                    tmp_path / name / f"{random.bytes(4).hex()}.png"
                )
    fitted = call("fit", tmp_path / "benign", tmp_path / "tumour")
    assert "like sets" in fitted["said"]
    assert max(fitted["subjects"]) <= 6


def test_independent_rows_come_in_no_sets(random):
    for spreads in (np.ones(50), 0.5 ** np.arange(50)):
        assert find_like_sets(random.normal(size=(50, 50)) * spreads, np.arange(50) % 2) is None


def test_a_labels_file_matches_by_path_first(call, folder, run, tmp_path):
    folder("set/train", False, 4)
    test = folder("set/test", True, 4)
    entries = [(f"train/{n}.png", "good") for n in range(4)] + [
        (f"test/{n}.png", "bad") for n in range(2)
    ]
    labels = tmp_path / "set/labels.csv"
    pd.DataFrame(entries, columns=["image", "state"]).to_csv(labels, index=False)
    options = ["--labels", labels, "--label", "state"]
    evaluated = call("evaluate", test, *options)
    assert evaluated["bounds"]["rows"] == [0, 2]
    assert "no row for 2 id(s): '2.png', '3.png'" in evaluated["said"]
    assert call("evaluate", tmp_path / "set", *options)["bounds"]["rows"] == [4, 2]

    pd.DataFrame(entries[:4], columns=["image", "state"]).to_csv(labels, index=False)
    assert "other folders" in run("evaluate", tmp_path / "m", test, *options, code=1).err
    moved = (tmp_path / "set/train").rename(tmp_path / "set/renamed")
    assert call("evaluate", moved, *options)["bounds"]["rows"] == [4, 0]


def test_the_order_decides_where_the_classes_names_have_no_sense(call, folder):
    call("fit", folder("east", True), folder("west", False))
    assert call("evaluate", folder("bad", True), folder("good", False))["max_error"] < 0.2
