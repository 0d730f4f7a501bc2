"""Rows that are like neither class get a small p-value, and few ordinary ones do."""

import io

import numpy as np
import pandas as pd
import pytest
from pictures import picture
from PIL import Image

from sinkhorn_detector import GuaranteeWarning, SinkhornDetector
from sinkhorn_detector.cli.main import main
from study.audit.kinds import Population

pytestmark = pytest.mark.filterwarnings(
    "ignore::sinkhorn_detector.Note", "ignore:the held-out errors"
)


@pytest.mark.parametrize(
    "kind", ["skewed", "yes-no", "missing-cells", "imbalanced", "unequal-subjects"]
)
def test_few_fresh_rows_of_either_class_are_flagged(kind, random):
    population = Population.of(kind, 8, random)
    flagged = []
    for _ in range(15):
        train = population.draw(population.counts(50), random)
        new = population.truth(200, random)
        detector = SinkhornDetector(features="linear", margin=0.01).fit(*train)
        is_novel = detector.novelty_p_value(new.rows) <= 0.05
        flagged.append([is_novel[new.labels == k].mean() for k in (0, 1)])
    assert np.mean(flagged) < 0.065
    assert np.mean(flagged, axis=0).max() < 0.11


@pytest.fixture
def detector(random):
    return SinkhornDetector().fit(*Population.of("continuous", 8, random).draw((25, 25), random))


def test_rows_that_moved_in_every_column_or_far_in_one_are_flagged(detector, random):
    rows = Population.of("continuous", 8, random).truth(100, random).rows
    moved = rows + 3 * rows.std(axis=0) * random.choice([-1, 1], rows.shape)
    assert np.mean(detector.novelty_p_value(moved) <= 0.05) > 0.9
    assert np.mean(detector.novelty_p_value(rows + 50 * np.eye(8)[0]) <= 0.05) > 0.9


def test_it_stays_about_the_training_site_and_says_so(detector, random, tmp_path):
    rows, labels, _ = Population.of("continuous", 8, random).draw((25, 25), random)
    before = detector.novelty_p_value(rows)
    detector.adapt(rows + 1, labels).save(tmp_path / "m")
    with pytest.warns(GuaranteeWarning, match="training site"):
        assert (SinkhornDetector.load(tmp_path / "m").novelty_p_value(rows) == before).all()


def test_the_command_marks_them(detector, tmp_path, capsys):
    detector.save(tmp_path / "m")
    pd.DataFrame([[0.1] * 8, [9.5, -9.5] * 4]).add_prefix("x").to_csv(
        tmp_path / "t.csv", index=False
    )
    command = ["predict", str(tmp_path / "m"), str(tmp_path / "t.csv")]
    main(command)
    assert capsys.readouterr().out.startswith("decision,score\n")
    main([*command, "--novelty", "0.05"])
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["novel"].tolist() == ["no", "yes"]
    main([*command, "--novelty", "0.01"])
    assert "needs 99 independent training rows" in capsys.readouterr().err


def test_an_empty_scene_is_novel(tiny_network, random):
    labels = [0, 1] * 15
    detector = SinkhornDetector(backbone=tiny_network)
    detector.fit([picture(random, is_bad) for is_bad in labels], labels)
    empty = [Image.new("RGB", (64, 48), colour) for colour in ("black", "white")]
    assert (detector.novelty_p_value(empty) <= 0.05).all()
