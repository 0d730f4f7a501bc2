"""A scikit-learn classifier that the config names."""

import numpy as np
import pytest
import yaml

from study.config.loading import load_config
from study.config.schema import ConfigError
from study.data import table
from study.data.base import split_pool
from study.planning.plan import StudyPlan
from study.planning.trying import try_users_code

KNN = "estimator: sklearn.neighbors.KNeighborsClassifier"


def entries(section, methods="[mine]"):
    text = f"{{datasets: [moons], methods: {methods}, baselines: {{mine: {{{section}}}}}}}"
    plan = StudyPlan(load_config(yaml.safe_load(text)))
    try_users_code(plan)
    return plan.datasets["moons"].entries


def test_one_grid_serves_every_comparison():
    found = entries(f"{KNN}, grid: {{n_neighbors: [1, 3]}}", "[mine, mine-tuned, mine-ours]")
    assert [x.comparison.name for x in found.values()] == ["printed", "tuned", "ours"]
    assert [len(x.points) for x in found.values()] == [2, 2, 8]


def test_values_keep_their_types_and_text_becomes_numbers():
    section = "estimator: sklearn.neural_network.MLPClassifier, grid: "
    section += "{alpha: [1e-3, '1', 1.0], hidden_layer_sizes: [[4, 4]], solver: lbfgs}"
    axes = entries(section)["mine"].axes
    assert repr(axes["alpha"]) == "[0.001, 1, 1.0]"
    assert (axes["hidden_layer_sizes"], axes["estimator__solver"]) == ([[4, 4]], ["lbfgs"])


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("estimator: sklearn.neighbours.KNeighborsClassifier", r"estimator.*sklearn\.neighbours"),
        ("estimator: sklearn.svm.SCV", r"estimator.*no attribute 'SCV'"),
        ("estimator: sklearn.svm.SVR", "SVR is no classifier"),
        ("estimator: sklearn.preprocessing.StandardScaler", "is no classifier"),
        ("estimator: nowhere.py:Mine", "there is no file 'nowhere.py'"),
        ("estimator: SVC", r"mine\.estimator"),
        (f"{KNN}, grid: {{n_neighbours: [1]}}", "mine.*did you mean 'n_neighbors'"),
        (f"{KNN}, grid: {{n_neighbors: [1, 0]}}", "'n_neighbors' parameter"),
        (f"{KNN}, grid: {{n_neighbors: []}}", "no values"),
        (f"{KNN}, options: {{weights: even}}", "'weights' parameter"),
        (f"{KNN}, titel: Mine", "did you mean 'title'"),
    ],
)
def test_a_bad_name_or_parameter_is_refused_before_any_job(section, message):
    with pytest.raises(ConfigError, match=message):
        entries(section)


def test_a_tables_subjects_are_never_split(tmp_path, random):
    lines = [f"p{i // 4},{i // 4 + 0.01 * (i % 4)},{'ab'[i // 4 % 2]}" for i in range(80)]
    (tmp_path / "visits.csv").write_text("\n".join(["patient,x,state", *lines]))
    pool = table.pool({"label": "state", "group": "patient"}, [str(tmp_path / "visits.csv")])
    sample = split_pool(pool, None)(30, random)
    trained, tested = (set(np.floor(rows[:, 0])) for rows in (sample.rows, sample.test_rows))
    assert trained.isdisjoint(tested)
    assert len(set(sample.groups)) == len(trained) == 8
