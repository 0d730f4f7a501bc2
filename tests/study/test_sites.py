import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from study.config.files import parts_of
from study.data import table
from study.measurements import level_peers, peers
from study.measurements.adaptation_peers import MAPS
from study.measurements.rows import Rows
from study.sampling import sites
from study.summaries.by_dataset import compare

REAL = yaml.safe_load((Path(__file__).parents[2] / "config/real.yaml").read_text())["data"]


def test_rows_that_equal_a_training_row_are_marked(tmp_path, random):
    rows = np.tile(random.normal(size=(60, 2)), (3, 1))
    frame = pd.DataFrame(rows).assign(y=np.arange(180) % 2, site=np.repeat(["a", "a", "b"], 60))
    frame.to_csv(tmp_path / "t.csv", index=False)
    settings = {"dataset": "t", "seed": 0, "spec": {"label": "y", "site": "site"}}
    planned = [[10, 3], [200, 3]]
    settings |= {"source": "study.data.table", "trials": planned, "test_rows": 50}
    draws = list(sites.draws(settings, [tmp_path / "t.csv"]))
    assert [draw.facts["site"] for draw in draws] == ["a", "b"] * 2
    for draw in draws:
        assert np.bincount(draw.labels).tolist() == [10, 10]
        seen = set(map(tuple, draw.rows))
        for test in draw.tests:
            assert test.novel.tolist() == [
                tuple(x) not in seen for x in test.pool_rows[test.chosen]
            ]
        assert not all(test.novel.all() for test in draw.tests)


def test_a_missing_peer_keeps_its_row_and_is_named(monkeypatch, caplog, random):
    monkeypatch.setattr(peers, "find_spec", lambda name: None)
    peers.is_installed.cache_clear()
    train = Rows(random.normal(size=(30, 2)), np.arange(30) % 2)
    found = list(level_peers.decisions(train, train.rows, [0.3], [0.5], random))
    peers.is_installed.cache_clear()
    assert [facts["method"] for facts, calls in found if calls is None] == ["MAPIE", "nproc"]
    assert "nproc is not installed" in caplog.text


@pytest.mark.parametrize("name", MAPS)
def test_each_peer_maps_a_moved_site_onto_the_training_site(name, random):
    training, new = random.normal(size=(2, 400, 4))
    moved = new * [1, 2, 3, 0.5] + [5, -3, 0, 9]
    assert np.abs(MAPS[name][1](training, moved[:300], moved[300:]) - new[300:]).mean() < 0.2


def test_comparison_is_paired_by_table():
    means = pd.DataFrame(
        {"dataset": list("aabbcc"), "method": ["auto", "svm"] * 3}
        | dict.fromkeys(("type1", "type2", "auc", "fit_seconds", "tune_seconds"), 0)
        | {"max_error": [0.1, 0.2, 0.5, 0.6, 0.3, 0.29]}
    )
    svm = compare(means, "auto").set_index("method").loc["svm"]
    assert (svm["our_wins"], svm["our_losses"]) == (2, 1)
    assert [svm["difference"], svm["mean_rank"]] == pytest.approx([0.19 / 3, 5 / 3])


@pytest.mark.parametrize("name", REAL)
def test_real_tables_have_their_published_class_counts(name, mirror):
    spec = {**REAL[name], "classes": list(map(str, REAL[name]["classes"]))}
    pool = table.pool(spec, [str(mirror / part.name) for part in parts_of(name, spec)])
    members = pool.members_by_site()
    counts = {site: np.bincount(pool.labels[members[site]]).tolist() for site in members}
    expected = json.loads((Path(__file__).parents[1] / "data/class_counts.json").read_text())
    assert counts.get("all", counts) == expected[name]
