"""Names of files and ids reach every output as text, and cannot lose a fit."""

import csv
import io
import json
import os
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from pictures import folders

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.cli.report import pages

PUMPS = Path(__file__).parents[2] / "examples/pumps.csv"
ODD_NAMES = {
    "a\r=1+1.png": "a\\r=1+1.png",
    "b\x1b[2J.png": "b\\x1b[2J.png",
    os.fsdecode(b"c\xe9.png"): "c\\xe9.png",
}


def test_odd_names_of_images(run, tiny_network, tmp_path, random):
    good, bad = folders(tmp_path / "parts", random, 4)
    for file, name in zip(sorted(good.iterdir()), ODD_NAMES, strict=False):
        file.rename(good / name)
    model = tmp_path / "m"
    report = ["--report", tmp_path / "r.html", "--show-rows"]
    run("fit", good, bad, "--backbone", tiny_network, "-o", model, *report)
    assert "c\\xe9.png" in (tmp_path / "r.html").read_text(encoding="utf-8")

    rows = list(csv.reader(io.StringIO(run("predict", model, good).out)))
    assert [row[0] for row in rows[1:]] == [*ODD_NAMES.values(), "good03.png"]
    run("predict", model, good, "-o", tmp_path / "d.xlsx")
    names = pd.read_excel(tmp_path / "d.xlsx", engine="openpyxl")["file"]
    assert names.tolist()[:3] == list(ODD_NAMES.values())
    run("predict", model, good, "-o", tmp_path / "d.parquet")
    assert pd.read_parquet(tmp_path / "d.parquet")["file"][2] == "c\\xe9.png"
    assert json.loads(run("predict", model, good, "--json").out.splitlines()[0])["file"][1] == "\r"


def test_a_carriage_return_in_an_id_splits_no_row(run, tmp_path):
    run("fit", PUMPS, "--label", "state", "-o", tmp_path / "m")
    pd.read_csv(PUMPS).head(2).assign(pump_id="x\r=1+1").to_parquet(tmp_path / "new.parquet")
    run(
        "predict", tmp_path / "m", tmp_path / "new.parquet", "--id", "pump_id", "-o", tmp_path / "d"
    )
    assert len((tmp_path / "d").read_bytes().splitlines()) == 3


def test_a_report_that_fails_keeps_the_fit(run, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "score_figure", lambda *_: 1 / 0)
    outputs = ["-o", tmp_path / "m", "--report", tmp_path / "r.html"]
    assert "the detector is saved" in run("fit", PUMPS, "--label", "state", *outputs, code=1).err
    assert SinkhornDetector.load(tmp_path / "m").null_ == "sound"


def test_a_very_long_cell_is_called_that(run, tmp_path):
    pd.read_csv(PUMPS).assign(remark=["x" * 200_000] + [""] * 79).to_csv(tmp_path / "t.csv")
    refusal = run("fit", tmp_path / "t.csv", "--label", "state", "-o", tmp_path / "m", code=1).err
    assert "row 2 has a cell of over" in refusal


def test_a_saved_file_that_claims_to_be_encrypted_is_damaged(moons, tmp_path):
    SinkhornDetector().fit(*moons).save(tmp_path / "m")
    with zipfile.ZipFile(tmp_path / "m") as archive:
        flags = archive.start_dir + 8
    content = bytearray((tmp_path / "m").read_bytes())
    content[flags] |= 1
    (tmp_path / "m").write_bytes(content)
    with pytest.raises(ValueError, match="damaged"):
        SinkhornDetector.load(tmp_path / "m")
