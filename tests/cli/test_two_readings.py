"""Tables on which a guess about rows once made a bound false, or a detector worse."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import LeakWarning, SinkhornDetector
from sinkhorn_detector.fitting.level import UnassuredLevel
from sinkhorn_detector.samples import subjects
from sinkhorn_detector.samples.dependence import Dependence
from study.audit.kinds import Population

FILES = Path(__file__).parents[1] / "data/readings"
LABEL = ("--label", "status")
NULL = ("--null", "control")


@pytest.fixture
def call(run, tmp_path):
    """Run a command on a file, and keep its detector for the next command."""

    def on_file(command, name, *options):
        path = name if isinstance(name, Path) else FILES / f"{name}.csv.gz"
        model = [] if command == "fit" else [tmp_path / "m"]
        output = [] if command == "evaluate" else ["-o", tmp_path / "m"]
        done = run(command, *model, path, *output, "--json", *options)
        return json.loads(done.out) | {"said": done.err}

    return on_file


def test_every_imputed_row_counts(call):
    call("fit", "imputed", *LABEL)
    new = call("evaluate", "imputed_new", *LABEL)
    assert (new["bounds"]["rows"], new["bounds"]["exact"]) == ([200, 200], True)


def test_rows_imputed_by_class_widen_the_bounds_until_the_user_settles_it(random):
    def draw(count):
        labels = np.arange(count) % 2
        rows = random.normal(size=(count, 5)) + labels[:, None]
        is_imputed = random.random(count) < 0.2
        rows[is_imputed] = np.outer(0.9 * labels[is_imputed] + 0.05, [1.1, 0.9, 1.3, 0.7, 1])
        return rows, labels

    with pytest.warns(UserWarning, match="groups=False"):
        detector = SinkhornDetector().fit(*draw(100))
    rows, labels = draw(400)
    with pytest.warns(UserWarning, match="groups=False"):
        bounds = detector.error_bounds(rows, labels)
    settled = detector.error_bounds(rows, labels, groups=False)
    assert (settled.exact, settled.rows, settled.declared) == (True, (200, 200), None)
    assert not bounds.exact
    assert bounds.type1 >= bounds.declared.type1 == settled.type1


def test_replicates_that_are_split_across_files_are_named(call):
    call("fit", "split_replicates", *LABEL)
    new = call("evaluate", "split_replicates_new", *LABEL)
    assert "near-copies of rows that were trained" in new["said"]
    assert not new["bounds"]["exact"]
    assert min(new["bounds"]["type1"], new["bounds"]["type2"]) > 0.5


def test_ids_are_remembered_although_none_repeats(call):
    call("fit", "rescan_a", *LABEL)
    assert call("evaluate", "rescan_b", *LABEL)["bounds"] is None


@pytest.mark.parametrize(("name", "is_exact"), [("id", True), ("patient_id", False)])
def test_ids_that_count_the_rows_drop_none(name, is_exact, call, tmp_path):
    for part in ("site_a", "site_b_week1"):
        frame = pd.read_csv(FILES / f"{part}.csv.gz")
        frame.assign(**{name: 1 + np.arange(80)}).to_csv(tmp_path / f"{part}.csv", index=False)
    call("fit", tmp_path / "site_a.csv", *LABEL)
    bounds = call("evaluate", tmp_path / "site_b_week1.csv", *LABEL)["bounds"]
    assert ((bounds["declared"] or bounds)["rows"], bounds["exact"]) == ([40, 40], is_exact)
    assert call("evaluate", tmp_path / "site_b_week1.csv", *LABEL, "--no-group")["bounds"]["exact"]


def test_a_subject_stays_in_one_fold_across_sites(call):
    call("fit", "travel_a", *LABEL)
    bounds = call("adapt", "travel_b", *LABEL)["bounds"]
    assert bounds["rows"] == [30, 30]
    assert min(bounds["type1"], bounds["type2"]) > 0.3


def test_a_few_columns_that_wander_are_noticed(call):
    fitted = call("fit", "slow_drift", *LABEL)
    assert "time order" in fitted["said"]
    assert fitted["bounds"]["type2"] > 0.75


def test_a_sorted_file_says_why_its_bounds_are_wide_and_keeps_its_power(call, run, tmp_path):
    shuffled = call("fit", "sorted_by_age_shuffled", *LABEL, *NULL, "--alpha", "0.1")
    fitted = call("fit", "sorted_by_age", *LABEL, *NULL, "--alpha", "0.1")
    assert fitted["bounds"]["declared"]["rows"] == [50, 50]
    assert fitted["bounds"]["type2"] == fitted["bounds"]["cautious"]["type2"]
    assert fitted["performance"]["sensitivity"] > shuffled["performance"]["sensitivity"] - 0.1
    printed = run("fit", FILES / "sorted_by_age.csv.gz", *LABEL, "-o", tmp_path / "m").out
    assert "independent rows, and not 50 + 50: neighbouring rows" in printed


def test_an_ignored_column_is_no_subject(call):
    fitted = call("fit", "hospitals", *LABEL, "--site", "hospital", "--ignore", "other_illness")
    assert fitted["group"] is None
    assert fitted["site_errors"]["north"]["type1"] > 0.8


def test_a_site_that_cannot_be_left_out_is_named(random):
    labels = np.repeat([0, 0, 1], 15)
    sites = np.repeat(["east", "west", "clinic"], 15)
    with pytest.warns(UserWarning, match="'clinic' cannot be left out"):
        SinkhornDetector().fit(random.normal(size=(45, 3)) + labels[:, None], labels, sites=sites)


def test_calibrating_uses_the_column_of_classes(call, run, tmp_path):
    call("fit", "site_a", *LABEL, *NULL)
    detector = SinkhornDetector.load(tmp_path / "m").set_params(alpha=0.1)
    controls = [tmp_path / "m", FILES / "site_b_controls.csv.gz", "-o", tmp_path / "n"]
    assert "positive class" in run("calibrate", *controls, "--sensitivity", "0.9", code=1).err
    calibrated = call("calibrate", "site_b_labelled", "--alpha", "0.1")
    assert calibrated["rows"] == [50, 50]
    assert "taken from the column 'status'" in calibrated["said"]
    with pytest.warns(UserWarning, match="taken from the column 'status'"):
        detector.calibrate(pd.read_csv(FILES / "site_b_labelled.csv.gz"))
    assert detector.error_bounds().type2 == calibrated["bounds"]["type2"]


def test_adapting_to_controls_alone(call):
    call("fit", "site_a", *LABEL, *NULL)
    before = call("evaluate", "site_b_labelled", *LABEL)["max_error"]
    call("adapt", "site_b_controls_bare", "--prevalence", "0")
    assert call("evaluate", "site_b_labelled", *LABEL)["max_error"] < min(0.33, before - 0.1)


def test_sines_of_any_phase(call):
    call("fit", "waveforms", *LABEL)
    assert call("evaluate", "waveforms_new", *LABEL)["max_error"] < 0.1


@pytest.mark.parametrize("in_cases", [[1, 2, 3, 4, np.nan, np.nan], [-1.5, 2.5, np.nan]])
def test_values_and_blanks_that_give_the_class_away(in_cases, random):
    labels = np.repeat([0, 1], 40)
    frame = pd.DataFrame(random.normal(size=(80, 3)), columns=list("abc"))
    frame["stage"] = np.where(labels, random.choice(in_cases, 80), 0)
    with pytest.warns(LeakWarning, match="'stage' alone gives the class away"):
        SinkhornDetector().fit(frame, labels)


def test_one_row_entered_twice_costs_little(random):
    labels = np.arange(100) % 2
    rows = random.normal(size=(100, 4)) + labels[:, None]
    detector = SinkhornDetector().fit(rows[:50], labels[:50])
    once = detector.error_bounds(rows[50:], labels[50:])
    with pytest.warns(UserWarning, match="copies"):
        twice = detector.error_bounds(rows[[*range(50, 100), 50]], labels[[*range(50, 100), 50]])
    assert twice.cautious.type1 == once.type1


def test_bounds_hardly_depend_on_the_seed():
    frame = pd.read_csv(FILES / "travel_a.csv.gz").drop(columns="subject_id")
    labels = frame.pop("status")
    bounds = [
        SinkhornDetector(random_state=seed).fit(frame, labels).error_bounds() for seed in range(4)
    ]
    assert np.ptp([(x.type1, x.type2) for x in bounds], axis=0).max() <= 0.06
    assert all(x.max_error < max(x.type1, x.type2) for x in bounds)


def test_kinds_of_one_class_in_order_spoil_neither_the_other_class_nor_the_declared_reading(random):
    kinds = np.repeat([0, 1, 2], [20, 10, 10])
    rows = random.normal(size=(40, 12)) + 4 * np.repeat(np.eye(3)[:, 1:], 6, axis=1)[kinds]
    with pytest.warns(UserWarning, match="neighbouring rows of H2 are alike"):
        bounds = SinkhornDetector().fit(rows, kinds > 0).error_bounds()
    assert bounds.cautious.rows[0] == 20
    assert bounds.declared.max_error < 0.25 < bounds.max_error


@pytest.mark.parametrize("level", [{}, {"alpha": 0.2}])
@pytest.mark.filterwarnings("ignore:the null rows", "ignore:class H1")
def test_a_suspicion_that_merges_a_whole_class_refuses_no_level_on_average(
    level, random, monkeypatch
):
    labels = np.repeat([0, 1], 20)
    rows = random.normal(size=(40, 5)) + 2 * labels[:, None]
    merged = Dependence(labels * np.arange(40), "the null rows are one")
    monkeypatch.setattr(subjects, "find_dependence", lambda *_: merged)
    detector = SinkhornDetector(**level).fit(rows, labels)
    assert detector.p_value(rows[20:]).mean() < 0.6
    assert detector.error_bounds().rows[0] == 1


@pytest.mark.filterwarnings("ignore:neighbouring rows", "ignore:class H")
def test_a_strict_level_on_sorted_rows_holds_or_is_refused(random):
    population = Population.of("sorted", 5, random)
    null_rows = population.truth(1000, random)
    null_rows = null_rows.rows[null_rows.labels == 0]
    detector = SinkhornDetector(alpha=0.1, delta=0.1)
    errors = []
    for _ in range(50):
        with suppress(UnassuredLevel):
            errors.append(
                detector.fit(*population.draw((30, 30), random)).predict(null_rows).mean()
            )
    assert len(errors) < 50
    assert np.sum(np.array(errors) > 0.1) <= 7
