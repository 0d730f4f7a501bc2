import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from study.data import table_files
from study.data.table import read_table
from study.sites.sampling import read_site_trials, sample_table
from study.sites.summary import compare

REAL = yaml.safe_load((Path(__file__).parents[2] / "config/real.yaml").read_text())["data"]


def test_copies_of_a_row_stay_on_one_side(tmp_path, random):
    rows = np.tile(random.normal(size=(60, 2)), (3, 1))
    frame = pd.DataFrame(rows).assign(y=np.arange(180) % 2, site=np.repeat(["a", "a", "b"], 60))
    frame.to_csv(tmp_path / "t.csv", index=False)
    settings = {"dataset": "t", "seed": 0, "spec": {"label": "y", "site": "site"}}
    settings |= {"per_class": [10, 200], "trials": 3, "large_trials": 1}
    settings |= {"large_from": 100, "test_rows": 50}
    sample_table(settings, [tmp_path / "t.csv"], tmp_path / "sample")
    trials = list(read_site_trials(tmp_path / "sample"))
    assert [trial.site for trial in trials] == ["a", "b"] * 2
    for trial in trials:
        assert np.bincount(trial.labels).tolist() == [10, 10]
        tested = np.vstack([rows for rows, _ in trial.tests.values()])
        assert not set(map(tuple, tested)) & set(map(tuple, trial.rows))


def test_comparison_is_paired_by_table():
    means = pd.DataFrame(
        {"dataset": list("aabbcc"), "method": ["auto", "svm"] * 3}
        | dict.fromkeys(("type1", "type2", "auc", "fit_seconds"), 0)
        | {"max_error": [0.1, 0.2, 0.5, 0.6, 0.3, 0.29]}
    )
    svm = compare(means, "auto").set_index("method").loc["svm"]
    assert (svm["our_wins"], svm["our_losses"]) == (2, 1)
    assert [svm["difference"], svm["mean_rank"]] == pytest.approx([0.19 / 3, 5 / 3])


@pytest.mark.parametrize("name", REAL)
def test_real_tables_have_their_published_class_counts(name, mirror):
    spec = {**REAL[name], "classes": list(map(str, REAL[name]["classes"]))}
    table = read_table(spec, [str(mirror / part.name) for part in table_files(name, spec)])
    counts = {s: np.bincount(table.labels[table.sites == s]).tolist() for s in set(table.sites)}
    expected = json.loads((Path(__file__).parents[1] / "data/class_counts.json").read_text())
    assert counts.get("all", counts) == expected[name]
