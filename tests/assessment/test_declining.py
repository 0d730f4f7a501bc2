"""Two levels at once: both errors are kept, and the rows between the thresholds are undecided."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.cli.main import main

pytestmark = pytest.mark.filterwarnings(
    "ignore::sinkhorn_detector.Note", "ignore:the held-out errors"
)
BOTH = {"alpha": 0.1, "sensitivity": 0.9}


def draw(random, count, gap=0.5, shift=0.0):
    labels = np.arange(2 * count) % 2
    return random.normal(size=(2 * count, 3)) + gap * labels[:, None] + shift, labels


def shares(detector, rows, labels):
    """Return each class's share of wrong calls, and of no call."""
    calls = detector.decide(rows)
    events = calls == 1 - labels, pd.isna(calls)
    return np.array([[x[labels == k].mean() for k in (0, 1)] for x in events])


def test_both_levels_hold_on_average(random):
    found = [
        shares(SinkhornDetector(**BOTH).fit(*draw(random, 30)), *draw(random, 400))
        for _ in range(30)
    ]
    errors, undecided = np.mean(found, axis=0)
    # One fit's error varies by about 0.06, so this allows three standard errors.
    assert np.all((errors > 0.06) & (errors < 0.135))
    assert np.all(undecided < 0.75)


def test_both_strict_levels_hold_with_their_confidence(random):
    detector = SinkhornDetector(0.25, 0.01, features="linear", margin=0.05, delta=0.1, **BOTH)
    errors = [shares(detector.fit(*draw(random, 60)), *draw(random, 1500))[0] for _ in range(80)]
    assert np.all(np.mean(np.array(errors) > 0.1, axis=0) <= 0.15)


@pytest.mark.parametrize("levels", [{}, {"alpha": 0.1}, {"sensitivity": 0.9}, BOTH])
def test_the_sign_of_the_score_agrees_wherever_decide_answers(levels, random):
    detector = SinkhornDetector(null=1, **levels).fit(*draw(random, 40))
    rows = draw(random, 200)[0]
    calls = detector.decide(rows)
    is_decided = pd.notna(calls)
    assert (calls == (detector.decision_function(rows) > 0))[is_decided].all()
    assert is_decided.all() == (levels != BOTH)


def test_classes_that_lie_far_apart_leave_nothing_undecided(random):
    detector = SinkhornDetector(**BOTH).fit(*draw(random, 40, gap=3))
    assert shares(detector, *draw(random, 500, gap=3)).max() < 0.03


def test_the_bounds_are_about_decide(random):
    detector = SinkhornDetector(**BOTH).fit(*draw(random, 60))
    rows, labels = draw(random, 500)
    errors, undecided = shares(detector, rows, labels)
    found = detector.performance(rows, labels, prevalence=0.5)
    np.testing.assert_allclose([found.errors, found.undecided], [errors, undecided])
    assert found.sensitivity == pytest.approx(1 - errors[1] - undecided[1])
    assert found.ppv == pytest.approx(found.sensitivity / (found.sensitivity + errors[0]))
    assert np.all(
        (undecided < found.undecided_bounds) & (found.undecided_bounds < undecided + 0.06)
    )
    bounds = detector.error_bounds(rows, labels, radius=0)
    assert errors.max() < bounds.max_error < errors.max() + 0.08


@pytest.mark.parametrize("step", ["calibrate", "adapt", "adapt without labels"])
def test_both_levels_move_to_a_new_site(step, random):
    detector = SinkhornDetector(**BOTH).fit(*draw(random, 150))
    rows, labels = draw(random, 200, shift=1.5)
    if step == "adapt without labels":
        detector.adapt(rows, prevalence=0.5)
    else:
        getattr(detector, step)(rows, labels)
    errors, undecided = shares(detector, *draw(random, 1000, shift=1.5))
    assert errors.max() < 0.16
    assert 0.2 < undecided.mean() < 0.7


def test_too_few_rows_of_either_class_say_how_many(random):
    with pytest.raises(ValueError, match="at least 99 independent rows of the positive class"):
        SinkhornDetector(alpha=0.1, sensitivity=0.99).fit(*draw(random, 30))


def test_the_command_leaves_an_undecided_row_empty(random, tmp_path, capsys):
    rows, labels = draw(random, 40)
    frame = pd.DataFrame(rows).add_prefix("x").assign(y=np.where(labels, "undecided", "yes"))
    table, model, report = (str(tmp_path / name) for name in ("t.csv", "m", "r.html"))
    frame.to_csv(table, index=False)
    levels = ["--null", "undecided", "--alpha", "0.1", "--sensitivity", "0.9"]
    main(["fit", table, "--label", "y", "-o", model, "--report", report, *levels])
    for text in (capsys.readouterr().out, (tmp_path / "r.html").read_text()):
        assert "not of the decided ones" in text
    assert "Declining to decide" in text
    main(["predict", model, table])
    written = pd.read_csv(io.StringIO(capsys.readouterr().out))
    is_undecided = pd.isna(SinkhornDetector.load(model).decide(frame))
    assert 0 < is_undecided.mean() < 1
    assert (written["decision"].isna() == is_undecided).all()
    assert ((written["undecided"] == "yes") == is_undecided).all()
    main(["evaluate", model, table, "--label", "y", "--json"])
    counts = json.loads(capsys.readouterr().out)["validation"]["counts"]
    assert sum(x["undecided"] for x in counts.values()) == is_undecided.sum()
