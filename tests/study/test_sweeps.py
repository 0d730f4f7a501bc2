"""What a sweep holds, what it shares between its values, and which jobs a new value adds."""

import numpy as np
import pytest
import yaml
from tuned import drawn

from study.committed import CHECKOUT
from study.config.loading import load_config
from study.config.schema import ConfigError
from study.planning.cases import cases
from study.planning.jobs import design_of
from study.planning.trying import try_users_code

OWN = f"""
datasets: [moons]
methods: [wdro]
theory: {{enabled: no}}
baselines: {{knn: {{estimator: sklearn.neighbors.KNeighborsClassifier, grid: {{p: [1, 2]}}}}}}
data:
  blobs: {{source: "{CHECKOUT}/examples/also_x.py:draw", train_sizes: [8], test_size: 20}}
"""


def design(vary, methods="[cvar]", datasets="[moons]"):
    sweep = f"sweeps: {{s: {{datasets: {datasets}, methods: {methods}, vary: {{{vary}}}}}}}"
    planned = design_of(load_config(yaml.safe_load(OWN + sweep)))
    try_users_code(planned.plan)
    return planned


def swept(*arguments):
    return [case for case in cases(design(*arguments).plan) if case.is_swept]


@pytest.mark.parametrize(
    ("method", "setting", "value", "points"),
    [
        ("cvar", "epsilon", 0.3, 3),
        ("cvar", "radius", 0.0, 3),
        ("cvar", "margin", 0.2, 9),
        ("cvar", "n_features", 20, 9),
        ("cvar", "draws", 3, 9),
        ("cvar-tuned", "radius", 0.2, 8),
        ("cvar-tuned", "margin", 0.2, 8),
        ("cvar-tuned", "draws", 3, 16),
        ("cvar-tuned", "feature_scale", 2.0, 16),
        ("cvar-robust", "epsilon", 0.3, 24),
        ("wdro", "radius", 0.3, 3),
        ("wdro", "max_rows", 10, 9),
        ("svm-ours", "C", 5.0, 12),
        ("svm-ours", "n_features", 20, 24),
        ("knn", "p", 3, 1),
    ],
)
def test_a_setting_is_held_and_the_others_are_tuned(method, setting, value, points):
    (case,) = swept(f"{setting}: [{value}]", f"[{method}]")
    at_each_point = [case.entry.options | point for point in case.entry.points]
    assert [options[setting] for options in at_each_point] == [value] * points
    assert case.labels == {setting: value}


def test_a_parameter_that_is_on_no_grid_goes_to_the_users_code():
    (case,) = swept("n_neighbors: [3]", "[knn]")
    assert (case.entry.options["parameters"], len(case.entry.points)) == ({"n_neighbors": 3}, 2)
    (case,) = swept("gap: [2e0]", "[cvar]", "[blobs]")
    assert case.dataset.spec["options"] == {"gap": 2.0}


def test_a_method_without_the_setting_is_fitted_once_and_a_control_gets_no_ball():
    planned = design("radius: [0.1, 0.2]", "[cvar, nn, cvar-tuned-radius-0]")
    methods = [job.wildcards["method"] for job in planned.of_rule("evaluate")]
    assert methods == ["wdro", "cvar", "cvar", "nn", "cvar-tuned-radius-0"]


@pytest.mark.parametrize(
    ("setting", "rules"),
    [
        ("draws", ["evaluate"]),
        ("noise", ["prepare", "evaluate"]),
        ("train_size", ["prepare", "evaluate"]),
    ],
)
def test_a_new_value_runs_only_its_own_fits(setting, rules):
    known = design(f"{setting}: [4, 6]").jobs
    jobs = design(f"{setting}: [4, 6, 100]").study_jobs
    assert [job.rule for job in jobs if job.key not in known] == rules


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["drws: [2]"], "vary.drws.*did you mean 'draws'"),
        (["draws: [0]"], r"vary\.draws"),
        (["features: [linear, deep]"], r"vary\.features.*'deep'"),
        (["draws: []"], r"vary\.draws"),
        (["train_size: [1]"], r"vary\.train_size"),
        (["dimension: [5]"], "on the data set moons"),
        (["draws: [2], noise: [1], margin: [1]"], r"s\.vary"),
        (["radius: [0.7]", "[mmd]"], r"vary\.radius"),
        (["draws: [2]", "[wdro]"], "'draws' is not known"),
        (["n_neighbours: [2]", "[knn]"], "did you mean 'n_neighbors'"),
        (["gapp: [2]", "[cvar]", "[blobs]"], "cannot take"),
        (["trial: [2]", "[knn]"], "a column of the table"),
        (["draws: [2]", "[exact]", "[sepsis]"], "no method"),
    ],
)
def test_a_mistake_is_refused_by_name(arguments, message):
    with pytest.raises(ConfigError, match=message):
        design(*arguments)


@pytest.mark.parametrize(("source", "is_fresh"), [("moons", True), ("bundled", False)])
def test_training_sizes_are_nested_and_the_data_sets_own_is_its_usual_trial(
    source, is_fresh, tmp_path
):
    spec = {"source": "breast_cancer", "test_size": 50}
    usual, usual_test = drawn(tmp_path, source, spec, 10)
    smaller = set()
    for size in (4, 10, 25, 60):
        trial, test = drawn(tmp_path, source, spec | {"nested_in": 10}, size, is_fresh=is_fresh)
        rows = set(map(tuple, trial.rows))
        assert (len(rows), trial.seed_names) == (size, usual.seed_names)
        assert smaller < rows
        assert rows.isdisjoint(map(tuple, test.rows))
        if is_fresh or size == 10:
            np.testing.assert_array_equal(test.rows, usual_test.rows)
        if size == 10:
            np.testing.assert_array_equal([trial.labels, trial.held], [usual.labels, usual.held])
        smaller = rows


def test_hdgms_dimensions_share_their_signs_and_noise(tmp_path):
    samples = [drawn(tmp_path, "hdgm", {"test_size": 9, "dimension": x}, 6) for x in (10, 100, 300)]
    assert [test.rows.shape[1] for _, test in samples] == [10, 100, 300]
    for trial, test in samples[1:]:
        np.testing.assert_array_equal(trial.rows[:, :5], samples[0][0].rows[:, :5])
        np.testing.assert_array_equal(test.rows[:, :5], samples[0][1].rows[:, :5])
