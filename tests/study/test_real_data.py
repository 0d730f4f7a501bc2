"""The loaders on the real files, at the paper's sizes."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from tuned import drawn

from study.data.catalog import SOURCES
from study.data.download import download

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
    spec = dict(DATA[name])
    if "classes" in spec:
        spec["classes"] = list(map(str, spec["classes"]))
    source = SOURCES[spec["source"]]
    for remote in source.remotes:
        download(remote, tmp_path, str(mirror))
    files = [tmp_path / file for remote in source.remotes for file in remote.checksums]
    trial, (_, rows, labels, _) = drawn(tmp_path, spec["source"], spec, shape[0], files, 1, name)
    training = trial.whole()
    assert (training.rows.shape, len(rows)) == (shape, tested)
    assert np.isfinite(training.prepare(rows)).all()
    assert 0.35 <= labels.mean() <= 0.65
    if name == "sepsis":
        fitted = set(trial.halves()[0].groups)
        assert np.isin(training.groups, list(fitted)).sum() == len(trial.halves()[0].rows)
