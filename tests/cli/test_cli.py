import io
import json
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import SinkhornDetector

ROOT = Path(__file__).parents[2]
TRAIN, NEW = ROOT / "examples/pumps.csv", ROOT / "examples/pumps_new.csv"
MODEL = ROOT / "tests/data/format1/table.skd"
QUICK = ["--features", "linear", "--margin", "0.05"]


def table(text):
    return pd.read_csv(io.StringIO(text))


def test_fit_tells_the_whole_story(run, tmp_path):
    out, err = run("fit", TRAIN, "--label", "State", "-o", tmp_path / "m", "--null", "worn", *QUICK)
    for words in (
        "H1 (null): worn, 32 rows",
        "Columns used: load, temp",
        "sensitivity 0.",
        "AUC 0.",
        "at most",
    ):
        assert words in out
    assert "'pump_id': id-like" in err
    assert "filled 3 missing" in err
    predicted = table(run("predict", tmp_path / "m", NEW).out)
    assert ((predicted["score"] > 0) == (predicted["decision"] == "sound")).all()
    assert (predicted["decision"] == pd.read_csv(NEW)["state"]).mean() > 0.8


def test_a_detector_that_needs_torch_says_so_and_is_not_called_damaged(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    assert "need torch" in run("predict", MODEL.with_name("ntk-steady.skd"), NEW, code=1).err


def test_two_files_and_a_seed_give_the_same_detector_as_one(run, tmp_path):
    frame = pd.read_csv(TRAIN).sort_values("state", kind="stable")
    frame.to_csv(tmp_path / "all.csv", index=False)
    for name, rows in frame.groupby("state"):
        rows.drop(columns="state").to_csv(tmp_path / f"{name}.csv", index=False)
    options = ["-o", tmp_path / "m", "--json", *QUICK]
    one = json.loads(run("fit", tmp_path / "all.csv", "--label", "state", *options).out)
    two = json.loads(run("fit", tmp_path / "sound.csv", tmp_path / "worn.csv", *options).out)
    assert (one.pop("null_by_sorting"), two.pop("null_by_sorting")) == (True, False)
    flags = [set(result["settings"].pop("flags").split()) for result in (one, two)]
    assert flags[0] ^ flags[1] == {"--null", "sound", "--label", "state"}
    assert one == two
    certificate = json.loads(run("certify", tmp_path / "m", "--json").out)
    assert certificate["type1"] == one["certificate"]["type1"]
    other = run("fit", tmp_path / "all.csv", "--label", "state", *options, "--seed", 1)
    assert json.loads(other.out) != one


def test_predict_matches_columns_by_name(run, tmp_path):
    frame = (
        pd.read_csv(NEW)
        .iloc[:, ::-1]
        .drop(columns="state")
        .assign(extra="x")
        .rename(columns=str.upper)
    )
    frame.to_csv(tmp_path / "new.csv", index=False, sep=";", decimal=",")
    assert run("predict", MODEL, tmp_path / "new.csv").out == run("predict", MODEL, NEW).out


def test_evaluate_and_python_agree_with_predict(run):
    frame, predicted = pd.read_csv(NEW), table(run("predict", MODEL, NEW).out)
    wrong = (predicted["decision"] != frame["state"]).groupby(frame["state"]).mean()
    result = json.loads(run("evaluate", MODEL, NEW, "--label", "state", "--json").out)
    right = [result["validation"][name]["value"] for name in ("specificity", "sensitivity")]
    assert right == pytest.approx((1 - wrong).tolist())
    with pytest.warns(UserWarning, match="filled 1 missing"):
        scores = SinkhornDetector.load(MODEL).decision_function(frame)
    np.testing.assert_allclose(scores, predicted["score"], rtol=1e-8)
    lines = run("predict", MODEL, NEW, "--json").out.splitlines()
    assert [json.loads(line)["decision"] for line in lines] == predicted["decision"].tolist()


def test_unseen_categories_are_counted_aloud(run, tmp_path):
    (tmp_path / "new.csv").write_text(NEW.read_text().replace("heavy", "extreme", 2))
    assert (
        "filled 2 cell(s) with a category not seen"
        in run("predict", MODEL, tmp_path / "new.csv").err
    )


def test_a_detector_saved_from_python(run, moons, tmp_path):
    detector = SinkhornDetector(features="linear").fit(*moons)
    detector.save(tmp_path / "m")
    np.save(tmp_path / "rows.npy", moons[0])
    predicted = table(run("predict", tmp_path / "m", tmp_path / "rows.npy").out)
    assert (predicted["decision"] == detector.predict(moons[0])).all()


def test_memory_does_not_grow_with_the_rows(run, tmp_path):
    header, *rows = NEW.read_text().splitlines(keepends=True)
    peaks = []
    for copies in (300, 1200):
        (tmp_path / "big.csv").write_text(header + "".join(rows) * copies)
        tracemalloc.start()
        run("predict", MODEL, tmp_path / "big.csv", "-o", tmp_path / "out.csv")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert len(pd.read_csv(tmp_path / "out.csv")) == len(rows) * copies
    assert peaks[1] < 1.2 * peaks[0]


def test_users_text_stays_text(run, tmp_path):
    text = TRAIN.read_text().replace("sound", "=1+1").replace("worn", "<b>$x^</b>")
    (tmp_path / "data.csv").write_text(text.replace("current", "<script>{{ 7*7 }}"))
    report = tmp_path / "report.html"
    run(
        "fit",
        tmp_path / "data.csv",
        "--label",
        "state",
        "-o",
        tmp_path / "m",
        "--report",
        report,
        *QUICK,
    )
    page = report.read_text()
    assert "&lt;script&gt;{{ 7*7 }}" in page
    assert "<script" not in page
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:"] * 3
    decisions = table(run("predict", tmp_path / "m", tmp_path / "data.csv").out)["decision"]
    assert set(decisions) == {"'=1+1", "<b>$x^</b>"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fit bad.csv --label state -o kept", "bad.csv, row 82, column 'vibration'"),
        ("fit absent.csv --label state -o kept", "absent.csv: No such file"),
        ("fit good.csv -o kept", "--label COLUMN"),
        ("fit good.csv --label state -o good.csv", "also an input"),
        ("fit good.csv --label state -o kept --report nowhere/r.html", "folder is missing"),
        ("fit good.csv --label state -o kept --ignore colour", "no column 'colour'"),
        ("fit good.csv --label state -o kept --draws 9999999", "over the limit"),
        ("predict MODEL bad.csv -o kept.csv", "row 82"),
        ("predict MODEL bad.csv", "row 82"),
        ("predict MODEL short.csv", "no column 'current'"),
        ("predict good.csv good.csv", "good.csv: not a saved detector"),
        ("evaluate MODEL good.csv --label load", "row 2, column 'load'"),
        ("certify absent", "absent: No such file"),
    ],
)
def test_faults_give_one_line_and_lose_nothing(arguments, message, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    good = TRAIN.read_text()
    files = {
        "good.csv": good,
        "bad.csv": good + "P9,light,50,shaky,400,11,worn\n",
        "short.csv": good.replace("current", "amps"),
        "kept.csv": "decision,score\nworn,1\n",
    }
    for name, content in files.items():
        Path(name).write_text(content)
    Path("kept").write_bytes(MODEL.read_bytes())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    out, err = run(*(MODEL if word == "MODEL" else word for word in arguments.split()), code=1)
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from sinkhorn_detector.cli.main import build_parser;"
        "build_parser().format_help(); assert 'numpy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
