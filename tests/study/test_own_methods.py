"""A user's classifier or solver gives the right rows, or a status and none."""

import pickle
import runpy
from pathlib import Path

import cloudpickle
import numpy as np
import pytest
import yaml
from tuned import drawn, tuned

import sinkhorn_detector
from study.committed import CHECKOUT
from study.config.loading import load_config
from study.methods import guarded
from study.methods.base import FitFailure
from study.planning.plan import StudyPlan
from study.planning.trying import try_users_code

MODELS = Path(__file__).with_name("own_models.py")


@pytest.fixture
def moons(tmp_path):
    return drawn(tmp_path, "moons", {"test_size": 200, "noise": 0.1}, 40)


def fitted(trial, section, method="mine", part="baselines"):
    text = f"{{datasets: [moons], methods: [{method}], {part}: {{mine: {{{section}}}}}}}"
    config = load_config(yaml.safe_load(text.replace("OWN", str(MODELS))))
    try_users_code(StudyPlan(config))
    return tuned(config, "moons", method, trial)[1]


def habits(*names):
    return f"estimator: 'OWN:Projection', grid: {{habit: {list(names)}}}"


@pytest.mark.parametrize("method", ["mine", "mine-tuned"])
@pytest.mark.parametrize(
    "section",
    [
        "estimator: 'OWN:scaled', grid: {C: [0.1, 1]}",
        "estimator: 'OWN:scaled', grid: {logisticregression__C: [0.1, 1]}",
        "estimator: 'OWN:Forest', grid: {trees__max_depth: [3, null]}",
        "estimator: sklearn.linear_model.LogisticRegression, options: {class_weight: {0: 1, 1: 3}}",
        "estimator: sinkhorn_detector.SinkhornDetector",
    ],
)
def test_it_joins_by_config_and_learns_moons(section, method, moons):
    trial, test = moons
    result = fitted(trial, section, method)
    saved = cloudpickle.dumps(result.model.decision)
    assert np.mean((pickle.loads(saved)(test.rows) > 0) != test.labels) < 0.25
    assert len({scored.scores.tobytes() for scored in result.scored}) == len(result.scored)


@pytest.mark.parametrize(
    "section", ["estimator: 'OWN:Forest'", *map(habits, ["numpy", "random", "torch"])]
)
def test_the_same_config_gives_the_same_scores(section, moons):
    if "torch" in section:
        pytest.importorskip("torch")
    trial, test = moons
    first, second = (fitted(trial, section).model.decision for _ in range(2))
    np.testing.assert_array_equal(first(test.rows), second(test.rows))


def test_a_classifier_that_works_in_place_has_the_scores_of_its_copying_twin(moons):
    trial, test = moons
    rows = test.rows.copy()
    results = [
        fitted(trial, f"estimator: 'OWN:scaled', grid: {{C: [0.1, 9]}}, options: {{copy: {x}}}")
        for x in ("true", "false")
    ]
    np.testing.assert_allclose(*([x.scores for x in result.scored] for result in results))
    np.testing.assert_allclose(*(result.model.decision(rows) for result in results))
    np.testing.assert_array_equal(rows, test.rows)


@pytest.mark.parametrize("method", ["mine", "mine-tuned", "mine-robust"])
@pytest.mark.parametrize(
    ("habit", "status"), [("nan", "not_finite"), ("inf", "not_finite"), ("raises", "failed")]
)
def test_a_point_that_fails_is_never_chosen(habit, status, method, moons):
    trial, test = moons
    result = fitted(trial, habits(habit, "none"), method)
    assert (result.model.chosen["habit"], result.scored[0].status) == ("none", status)
    assert np.isnan(result.choice.errors[0])
    alone = fitted(trial, habits(habit), method).model
    assert alone.status == status
    with pytest.raises(FitFailure):
        alone.decision(test.rows)


def test_a_missing_package_stops_the_job_since_a_status_would_outlast_its_cure(moons):
    with pytest.raises(ImportError):
        fitted(moons[0], habits("lacks a package"))


def test_a_model_that_cannot_be_saved_fails_only_the_further_tests(moons):
    trial, test = moons
    decision = fitted(trial, habits("holds a lock")).model.decision
    assert np.isfinite(decision(test.rows)).all()
    with pytest.raises(FitFailure):
        pickle.loads(cloudpickle.dumps(decision))(test.rows)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("estimator: 'OWN:TakesAnything', grid: {dpeth: [1, 2]}", "mine warns: ['dpeth'] are not"),
        (habits("raises"), "A fit of mine failed. ZeroDivisionError: its own words"),
    ],
)
def test_its_warnings_and_errors_reach_the_screen_once(section, message, moons, caplog):
    guarded._say_once.cache_clear()
    fitted(moons[0], section)
    assert caplog.text.count(message) == 1


def with_solver(trial, answer, method="mine"):
    return fitted(
        trial, f"function: 'OWN:solver', options: {{answer: {answer}}}", method, "solvers"
    )


@pytest.mark.parametrize("ending", ["", "-tuned"])
@pytest.mark.parametrize("answer", ["theta", "solution"])
def test_a_solver_meets_the_very_problems_of_ours(answer, ending, moons):
    trial, test = moons
    ours = tuned(load_config({}), "moons", f"cvar{ending}", trial)[1]
    theirs = with_solver(trial, answer, f"mine{ending}")
    np.testing.assert_allclose(*(x.model.decision(test.rows) for x in (ours, theirs)), atol=1e-9)
    for first, second in zip(ours.scored, theirs.scored, strict=True):
        if answer == "solution":
            assert (first.solved, first.status) == (second.solved, second.status)
        else:
            assert second.solved["objective"] == pytest.approx(second.solved["risk"], abs=0.04)
            assert np.isnan(second.solved["lower_bound"])


@pytest.mark.parametrize(
    ("answer", "status"),
    [("unproven", "inaccurate"), ("too long", "failed"), ("zero", "failed"), ("short", "failed")],
)
def test_a_solvers_answer_is_checked(answer, status, moons):
    assert with_solver(moons[0], answer).model.status == status


@pytest.mark.parametrize("radius", [0, 0.02, 1])
def test_the_example_lies_between_exact_and_cvar(radius):
    solve = runpy.run_path(str(CHECKOUT / "examples/also_x.py"))["solve"]
    risks = []
    for seed in range(3):
        random = np.random.default_rng(seed)
        shapes = (14, 1, 4), (14, 3, 4)
        features = [
            random.normal(x, 1, shapes[0]) + random.normal(0, 0.1, shapes[1]) for x in (0.5, -0.5)
        ]
        problem = sinkhorn_detector.Problem(features, 0.1, radius)
        exact, cvar = (sinkhorn_detector.solve(problem, x).theta for x in ("exact", "cvar"))
        thetas = exact, solve(problem), cvar
        risks.append([max(sinkhorn_detector.worst_case_risk(problem, x)) for x in thetas])
    assert (np.diff(risks) >= -1e-6).all()
    assert np.diff(risks)[:, 1].sum() > 0
