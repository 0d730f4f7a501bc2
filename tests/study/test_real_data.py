"""The loaders on the real files, at the paper's sizes."""

from pathlib import Path

import numpy as np
import pytest
import yaml

from study.data import SOURCES
from study.data.download import download
from study.protocol.prepare import prepare
from study.trials import read_test, read_trials

DATA = yaml.safe_load((Path(__file__).parents[2] / "config/config.yaml").read_text())["data"]


@pytest.mark.parametrize(
    ("name", "shape", "tested"),
    [
        ("mnist01", (50, 784), 2115),
        ("mnist12", (50, 784), 2167),
        ("cifar10", (50, 1024), 2000),
        ("lung_cancer", (12, 56), 10),
        ("sepsis", (20000, 39), 3662),
    ],
)
def test_sizes(name, shape, tested, mirror, tmp_path):
    spec = {"scaling": "columns", **DATA[name], "trials": 1}
    if "classes" in spec:
        spec["classes"] = list(map(str, spec["classes"]))
    source = SOURCES[spec["source"]]
    for remote in source.remotes:
        download(remote, tmp_path, str(mirror))
    files, paths = [tmp_path / file for file in source.files], (tmp_path / "a", tmp_path / "b")
    prepare({"spec": spec, "dataset": name, "seed": 1, "flip": 0}, files, *paths)
    trials = read_trials(paths[0])
    trial = next(trials)
    training, (rows, labels) = trial.whole(), read_test(paths[1], trial)
    assert (training.rows.shape, len(rows)) == (shape, tested)
    assert np.isfinite(training.prepare(rows)).all()
    assert 0.35 <= labels.mean() <= 0.65
    if name == "sepsis":
        fitted = set(trial.halves()[0].groups)
        assert np.isin(training.groups, list(fitted)).sum() == len(trial.halves()[0].rows)
