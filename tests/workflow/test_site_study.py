"""A small study at several sites, offline."""

import hashlib
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from checkout import Checkout


def clinic(seed, shift):
    random, labels = np.random.default_rng(seed), np.arange(90) % 2
    frame = pd.DataFrame(random.normal(labels[:, None] + shift, 1, (90, 3)), columns=list("abc"))
    return frame.assign(ill=np.array(["no", "yes"])[labels])


@pytest.fixture
def study(tmp_path):
    checkout = Checkout.create(tmp_path / "sites")
    folder, files = checkout.path / "mirror/tables/clinics", []
    folder.mkdir(parents=True)
    for seed, site in enumerate(("north", "south")):
        clinic(seed, seed).to_csv(folder / f"{site}.csv", index=False)
        digest = hashlib.sha256((folder / f"{site}.csv").read_bytes()).hexdigest()
        files.append({"url": f"https://data.invalid/{site}.csv", "sha256": digest, "site": site})
    wards = pd.concat(clinic(5 + i, i / 2).assign(ward=f"W{i}") for i in range(3))
    wards.to_csv(checkout.path / "wards.csv", index=False)
    table = {"source": "table", "label": "ill"}
    config = {
        "study": "tiny",
        "protocol": "sites",
        "data_mirror": "mirror",
        "datasets": ["clinics", "wards"],
        "methods": ["auto", "extra-trees-plain", "logistic-noisy"],
        "sites": {"per_class": [10, 25], "trials": 2, "guarantees": {"alphas": [0.2]}},
        "data": {
            "clinics": {**table, "files": files},
            "wards": {**table, "path": "wards.csv", "site": "ward"},
        },
    }
    (checkout.path / "tiny.yaml").write_text(yaml.safe_dump(config))
    return checkout


def test_from_download_to_report(study):
    study.run()
    errors = pd.read_csv(study.results / "tables/errors.csv")
    keys = ["dataset", "method", "per_class", "trial", "condition", "test_site"]
    assert not errors.duplicated(keys).any()
    ours = errors.query("method == 'auto' and dataset == 'wards' and per_class == 25")
    assert ours["condition"].value_counts().to_dict() == {
        "other": 6,
        "own": 3,
        "noise": 3,
        "shift": 3,
    }
    assert ours.query("condition == 'own'")["auc"].mean() > 0.75
    assert set(errors.query("method == 'logistic-noisy'")["condition"]) == {"noise"}
    comparison = pd.read_csv(study.results / "tables/comparison.csv")
    own = comparison.query("condition == 'own' and per_class == 25").set_index("method")
    assert own["difference"].tolist() == pytest.approx(
        (own["max_error"] - own["max_error"]["auto"]).tolist(), abs=1e-6
    )
    guarantees = (
        pd.read_csv(study.results / "tables/guarantees.csv").groupby("method")["type1"].mean()
    )
    assert guarantees["alpha, calibrated"] < 0.2
    assert {
        "MAPIE",
        "cross-validated",
        "alpha and delta",
        "crepes, on extra trees",
        "Isolation forest",
    } <= set(guarantees.index)
    adapted = pd.read_csv(study.results / "tables/adaptation.csv").query("condition == 'other'")
    assert {"adapt", "calibrate", "forest, CORAL", "logistic, ComBat"} <= set(adapted["method"])
    assert adapted["max_error"].notna().all()
    study.run("--report", "report.zip")
    with zipfile.ZipFile(study.path / "report.zip") as report:
        names = {name.rpartition("/")[2] for name in report.namelist()}
    assert {
        "overview.png",
        "differences.png",
        "sizes.png",
        "sites.png",
        "table_differences.csv",
    } <= names
    assert study.planned() == set()
    study.configure(methods=["auto", "extra-trees-plain", "logistic-noisy", "kernel-ridge"])
    assert study.computing() == {"evaluate clinics kernel-ridge", "evaluate wards kernel-ridge"}
    study.run("gather")
    assert study.table("errors").query("method == 'kernel-ridge'")["auc"].mean() > 0.7


@pytest.mark.parametrize(
    ("name", "change", "named"),
    [
        ("clinics", {"ignore": ["colour"]}, "no column 'colour'"),
        ("clinics", {"classes": ["no", "maybe"]}, "no row is 'maybe'"),
        ("wards", {"sites": ["W1", "W9"]}, "no site 'W9'"),
        ("wards", {"site": "floor"}, "no column 'floor'"),
    ],
)
def test_a_mistake_is_named_before_any_fit(name, change, named, study):
    study.configure(data={name: change})
    lines = [line for line in study.run(succeeds=False).splitlines() if named in line]
    assert len(lines) == 1
    assert f"data set {name}" in lines[0]
    assert not list(study.results.glob("logs/evaluate/*"))


def test_methods_with_a_grid_and_a_bundled_source_run_under_this_protocol_too(study):
    off = {"enabled": False}
    study.configure(
        datasets=["wards", "cancer"],
        data={"cancer": {"source": "breast_cancer"}},
        methods=["cvar", "wdro"],
        sdro={"epsilon": 0.05, "radius": 0.01, "features": "linear"},
        baselines={"wdro": {"grid": {"bandwidth": [0.25], "radius": [0.05]}}},
        sites={"per_class": [25], "trials": 1, "guarantees": off, "adaptation": off},
    )
    study.run("gather")
    own = study.table("errors").query("condition == 'own'")
    assert len(own) == 2 * (3 + 1)
    assert own.groupby(["dataset", "method"])["auc"].mean().min() > 0.7
