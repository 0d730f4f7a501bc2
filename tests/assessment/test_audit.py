"""A quick part of the audit, and properties that hold for any data."""

import io
import json
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.cli.main import main
from study.audit import KINDS, trials
from study.audit.kinds import Population
from study.audit.verdict import judged

pytestmark = pytest.mark.filterwarnings(
    "ignore::sinkhorn_detector.Note",
    "ignore::sinkhorn_detector.DependenceWarning",
    "ignore::sinkhorn_detector.SmallSampleWarning",
    "ignore:.*far outside",
    "ignore:.*gives the class away",
)
seeded = settings(max_examples=15, deadline=None, derandomize=True, database=None)
INDEPENDENT = [kind for kind in KINDS if not kind.endswith(("subjects", "rescanned", "twice"))]


@st.composite
def samples(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    kind = draw(st.sampled_from([*INDEPENDENT, "composed", "composed"]))
    population = Population.of(kind, draw(st.sampled_from([1, 2, 5, 30])), random)
    return population, draw(st.integers(10, 60)), random


def test_every_guarantee_holds_over_the_kinds_of_data():
    cheap = {"seed": 0, "shapes": [[3, 10]], "repeats": 1}
    rows = [row for kind in KINDS for row in trials.measurements(cheap | {"dataset": kind})]
    pools = judged(pd.DataFrame(rows))
    assert set(pools["kind"]) == {"all", *KINDS}
    assert pools["kept"].all(), pools[~pools["kept"]]


@pytest.mark.parametrize("on_average", [False, True])
@pytest.mark.parametrize(("misses", "is_kept"), [(1, True), (2, False)])
def test_the_audit_tells_90_from_95_per_cent(on_average, misses, is_kept):
    found = [0.0] * 4 * misses + [1.0] * (80 - 4 * misses)
    facts = {"guarantee": "g", "excess": 0, "promised": 0.95, "on_average": on_average}
    rows = pd.DataFrame([facts | {"kind": kind, "found": x} for kind in KINDS for x in found])
    assert judged(rows)["kept"].all() == is_kept


def test_the_audit_sees_fresh_rows_that_are_dropped(monkeypatch):
    """The fault of an earlier release: rows that equal seen ones were left out of exact bounds."""
    error_bounds = SinkhornDetector.error_bounds

    def dropping_ties(detector, X=None, y=None, **options):
        if X is None:
            return error_bounds(detector)
        is_fresh = np.ptp(X, axis=1) > 0
        return error_bounds(detector, X[is_fresh], y[is_fresh])

    monkeypatch.setattr(SinkhornDetector, "error_bounds", dropping_ties)
    monkeypatch.setattr(trials, "FURTHER_EVERY", np.nan)
    settings = {"seed": 0, "shapes": [[5, 300]], "repeats": 4, "dataset": "imputed"}
    pools = judged(pd.DataFrame(trials.measurements(settings)))
    assert not pools.loc[pools["guarantee"] == "held-out bounds", "kept"].any()


@settings(seeded, max_examples=60)
@given(samples())
def test_fresh_rows_are_never_dropped_and_no_bound_is_below_their_error(sample):
    population, size, random = sample
    train, new = (population.draw((size, size), random) for _ in range(2))
    detector = SinkhornDetector().fit(*train)
    bounds = detector.error_bounds(new.rows, new.labels)
    wrong = detector.predict(new.rows) != new.labels
    assert (bounds.declared or bounds).rows == (size, size)
    assert bounds.type1 >= wrong[new.labels == 0].mean()
    assert bounds.type2 >= wrong[new.labels == 1].mean()
    assert bounds.max_error >= max(wrong[new.labels == k].mean() for k in (0, 1))
    assert bounds.exact == (bounds.declared is None)


@seeded
@given(samples())
def test_python_and_the_command_agree(tmp_path_factory, sample):
    population, size, random = sample
    rows, labels, _ = population.draw((size, size), random)
    frame = pd.DataFrame(rows).add_prefix("x").assign(site=random.choice(["a", "b"], len(rows)))
    folder = tmp_path_factory.mktemp("agree")
    frame.assign(y=labels).to_csv(folder / "t.csv", index=False)
    with redirect_stdout(io.StringIO()) as printed:
        main(["fit", str(folder / "t.csv"), "--label", "y", "-o", str(folder / "m"), "--json"])
    detector = SinkhornDetector().fit(frame, labels)
    saved = SinkhornDetector.load(folder / "m")
    np.testing.assert_allclose(
        saved.decision_function(frame), detector.decision_function(frame), atol=1e-3
    )
    assert json.loads(printed.getvalue())["bounds"]["type1"] == detector.error_bounds().type1


@pytest.mark.parametrize("kind", ["continuous", "rounded", "yes-no"])
def test_the_training_rows_given_back_are_caught(kind, random):
    rows, labels, _ = Population.of(kind, 12, random).draw((40, 40), random)
    with pytest.raises(ValueError, match="trained or calibrated on all"):
        SinkhornDetector().fit(rows, labels).error_bounds(rows, labels)


def test_subjects_stay_with_a_saved_detector(random, tmp_path):
    train, new = (
        Population.of("equal-subjects", 3, random).draw((12, 12), random) for _ in range(2)
    )
    SinkhornDetector().fit(*train).calibrate(*new[:2], groups=new.groups).save(tmp_path / "m")
    detector = SinkhornDetector.load(tmp_path / "m")
    for seen in (train, new):
        later = seen.rows + 0.1 * random.standard_normal(seen.rows.shape)
        assert detector.error_bounds(later, seen.labels, groups=seen.groups).rows == (0, 0)
    with pytest.warns(UserWarning, match="each row is taken as a new subject"):
        detector.error_bounds(later, seen.labels)


def test_replicates_without_ids_are_found_and_independent_rows_left_alone(random):
    subjects, labels = random.normal(size=(40, 8)), np.arange(40) % 2
    order = random.permutation(120)
    rows = (subjects.repeat(3, axis=0) + 0.05 * random.standard_normal((120, 8)))[order]
    with pytest.warns(UserWarning, match="near-copies"):
        detector = SinkhornDetector().fit(rows, labels.repeat(3)[order])
    assert detector.error_bounds().rows == (20, 20)
    assert SinkhornDetector().fit(random.normal(size=(120, 8)), order % 2).error_bounds().rows == (
        60,
        60,
    )
