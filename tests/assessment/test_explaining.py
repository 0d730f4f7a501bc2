"""Contributions add up, find the columns that matter, and do not depend on the company of a row."""

import io
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from pictures import folders

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::sinkhorn_detector.Note")


@pytest.fixture(scope="module")
def clinic():
    random = np.random.default_rng(1)
    is_ill = np.arange(120) % 2
    X = pd.DataFrame(
        {
            "patient_id": [f"P{i}" for i in range(120)],
            "noise": random.normal(size=120),
            "=marker": random.normal(size=120) + 2 * is_ill,
            "scan": np.where(random.random(120) < 0.15 + 0.5 * is_ill, "shadow", "clear"),
        },
        index=np.arange(120)[::-1],
    )
    X.iloc[3, 2] = np.nan
    return X, np.array(["well", "ill"])[is_ill]


@pytest.mark.parametrize(
    "settings", [{}, {"null": "well"}, {"features": "gaussian", "alpha": 0.2, "null": "ill"}]
)
def test_contributions_add_up_to_the_score_less_a_typical_rows(settings, clinic):
    X, y = clinic
    detector = SinkhornDetector(**settings).fit(X, y)
    reasons = detector.explain(X)
    assert list(reasons.columns) == list(X.columns)
    assert reasons.index.equals(X.index)
    typical = X.iloc[:1].assign(**X.median(numeric_only=True), scan=X["scan"].mode()[0])
    (constant,) = detector.decision_function(typical)
    assert reasons.attrs["typical_score"] == pytest.approx(constant)
    np.testing.assert_allclose(reasons.sum(axis=1) + constant, detector.decision_function(X), 1e-6)
    sizes = reasons.abs().mean()
    assert min(sizes["=marker"], sizes["scan"]) > sizes["noise"] > sizes["patient_id"] == 0
    pd.testing.assert_frame_equal(detector.explain(X.iloc[5:8]), reasons.iloc[5:8])


@pytest.mark.parametrize("features", ["gaussian", "table"])
def test_they_are_near_the_shapley_values_of_all_orders(features, random):
    labels = np.arange(100) % 2
    rows = random.normal(size=(100, 5)) * (1 + labels[:, None]) + labels[:, None]
    detector = SinkhornDetector(features=features).fit(rows, labels)
    exact = np.zeros((4, 5))
    for order in permutations(range(5)):
        mixed = np.tile(np.median(rows, axis=0), (4, 1))
        for column in order:
            exact[:, column] -= detector.decision_function(mixed)
            mixed[:, column] = rows[:4, column]
            exact[:, column] += detector.decision_function(mixed)
    found = detector.explain(rows[:4])
    assert list(found.columns) == [0, 1, 2, 3, 4]
    assert np.abs(found.to_numpy() - exact / 120).mean() < 0.1 * np.abs(exact / 120).mean()


def test_the_command_names_the_leading_columns_and_their_direction(clinic, tmp_path, capsys):
    X, y = clinic
    data, model, page = (str(tmp_path / name) for name in ("data.csv", "m.skd", "r.html"))
    X.assign(y=y).to_csv(data, index=False)
    main(["fit", data, "--label", "y", "--null", "well", "-o", model, "--report", page])
    text = (tmp_path / "r.html").read_text()
    assert "higher → ill" in text
    assert "shadow → ill; clear → well" in text
    capsys.readouterr()
    assert main(["predict", model, data, "--explain", "--score-all"]) == 0
    written = pd.read_csv(io.StringIO(capsys.readouterr().out))
    # The command's scores are positive for H2, and Python's for the last of the sorted classes.
    reasons = -SinkhornDetector.load(model).explain(X)
    leading = reasons.abs().to_numpy().argmax(axis=1)
    assert written["reason_1"].tolist() == np.array(["noise", "'=marker", "scan"])[leading].tolist()
    wanted = reasons.to_numpy()[np.arange(120), leading]
    np.testing.assert_allclose(written["contribution_1"], wanted, atol=1e-8)


def test_images_are_refused(tiny_network, random, tmp_path, capsys):
    good, bad = map(str, folders(tmp_path, random, 5))
    model = str(tmp_path / "m.skd")
    main(["fit", good, bad, "--backbone", str(tiny_network), "-o", model])
    assert main(["predict", model, good, "--explain"]) == 1
    assert "for images" in capsys.readouterr().err
    with pytest.raises(ValueError, match="for images"):
        SinkhornDetector.load(model).explain(good)
