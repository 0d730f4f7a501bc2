"""The exact set of jobs that each change leads to."""

import pandas as pd
import pytest
import yaml

SUMMARIES = {"gather", "manifest", "tables", "figure2", "tuning_figure", "drift_figure"}
SOLVED = [("moons", "cvar"), ("moons", "exact"), ("pumps", "cvar")]
POINTS = ["epsilon-0.05_radius-0.1", "epsilon-0.05_radius-0.5"]


def after_fits(pairs):
    jobs = set(SUMMARIES)
    for dataset, method in pairs:
        jobs |= {
            f"select {dataset} {method}",
            f"evaluate {dataset} {method}",
            f"dataset_table {dataset}",
        }
        if (dataset, method) in (("moons", "exact"), ("pumps", "cvar")):
            jobs |= {f"worst_case {dataset}", f"figure1 {dataset}"}
    return jobs


def fits(pairs, points):
    return {f"fit {dataset} {method} {point}" for dataset, method in pairs for point in points}


def append(path, text="\n# An edit.\n"):
    path.write_text(path.read_text() + text)


def test_nothing(copy):
    assert copy.planned() == set()


def test_reordered_keys_respelt_numbers_and_another_mirror(copy):
    def backwards(node):
        return {k: backwards(node[k]) for k in reversed(node)} if isinstance(node, dict) else node

    copy.configure(sdro={"radius": ["5e-1", "0.10", 0.1]}, data_mirror="elsewhere")
    for path in (copy.path / "tiny.yaml", copy.path / "config/config.yaml"):
        path.write_text(
            yaml.safe_dump(backwards(yaml.safe_load(path.read_text())), sort_keys=False)
        )
    assert copy.planned() == set()


def test_a_new_radius(copy):
    copy.configure(sdro={"radius": [0.1, 0.5, 1]})
    assert copy.planned() == fits(SOLVED, ["epsilon-0.05_radius-1.0"]) | after_fits(SOLVED)


def test_a_new_epsilon(copy):
    copy.configure(sdro={"epsilon": [0.05, 0.1]})
    new = fits(SOLVED, [point.replace("0.05", "0.1") for point in POINTS])
    assert copy.planned() == {"features moons 0.1", "features pumps 0.1"} | new | after_fits(SOLVED)


def test_a_grid_point_removed(copy):
    copy.configure(sdro={"radius": [0.5]})
    assert copy.planned() == after_fits(SOLVED)
    copy.run("gather")
    assert set(
        pd.read_csv(copy.results / "tables/tuning.csv").dropna(subset="epsilon")["radius"]
    ) == {0.5}
    assert "radius=0.1" not in (copy.results / "tables/errors.csv").read_text()


def test_a_data_set_removed(copy):
    copy.configure(datasets=["moons", "lung_cancer"])
    assert copy.planned() == SUMMARIES
    copy.run("gather")
    assert set(pd.read_csv(copy.results / "tables/errors.csv")["dataset"]) == {
        "moons",
        "lung_cancer",
    }


def test_a_data_set_added(copy):
    copy.configure(
        datasets=["moons", "pumps", "lung_cancer", "hdgm"],
        data={"hdgm": {"skip_methods": ["exact", "wdro"]}},
    )
    own = {"prepare hdgm", "features hdgm 0.05", "evaluate hdgm logistic"}
    assert copy.planned() == own | fits([("hdgm", "cvar")], POINTS) | after_fits([("hdgm", "cvar")])


def test_a_users_file_edited(copy):
    append(copy.path / "examples/pumps.csv", "P1,light,50,2,400,11,sound\n")
    own = {"prepare pumps", "features pumps 0.05"}
    assert copy.planned() == own | fits(SOLVED[2:], POINTS) | after_fits(SOLVED[2:])


@pytest.mark.parametrize(
    ("module", "users"),
    # exact starts from the cvar detector, so it uses that solver too.
    [("exact/cloud_search", SOLVED[1:2]), ("convex/interior_point", SOLVED), ("paper/sgd", [])],
)
def test_a_solver_edited(module, users, copy):
    append(copy.path / f"src/sinkhorn_detector/solvers/{module}.py")
    assert copy.planned() == (fits(users, POINTS) | after_fits(users) if users else set())


def test_a_baseline_edited(copy):
    append(copy.path / "workflow/study/methods/wdro.py")
    assert copy.planned() == {"fit moons wdro bandwidth-0.25_radius-0.05"} | after_fits(
        [("moons", "wdro")]
    )


def test_a_notebook_edited(copy):
    append(copy.path / "notebooks/figure2.ipynb", "\n")
    assert copy.planned() == {"figure2"}


def test_a_mistyped_key_stops_everything(copy):
    copy.configure(sdro={"raduis": [1]})
    output = copy.run(succeeds=False)
    assert "sdro.raduis" in output
    assert "Building DAG" not in output
