"""The exact set of jobs that each change leads to."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import yaml
from checkout import Checkout
from pictures import table_of_images

# These read every table, and the next only the errors on clean rows.
GATHERED = {"gather", "manifest", "tables", "tuning_figure", "drift_figure"}
SUMMARIES = GATHERED | {"collect table1", "table1", "collect figure2", "figure2"}
# These run when the study's data sets or trials change.
DESCRIBING = {"describe", "table2"}
VERDICTS = {"judge", "claims_table"}
SOLVED = [("moons", "cvar"), ("moons", "exact"), ("pumps", "cvar")]
EVALUATED = [*SOLVED, ("moons", "wdro"), ("moons", "logistic"), ("lung_cancer", "logistic")]
POINTS = [(0.05, 0.1), (0.05, 0.5)]
WDRO_FIT = "fit moons wdro bandwidth-0.25_radius-0.05"
# These run when the study gains or loses a data set, a method or a table.
LISTING = {"labels", "tidy_up"}
MAPS = {"pumps": "gaussian"}


def after_tests(pairs):
    jobs = {f"test {dataset} drift {method}" for dataset, method in pairs}
    return jobs | {f"dataset_table {dataset}" for dataset, _ in pairs} | GATHERED


def after_fits(pairs):
    jobs = after_tests(pairs) | {"collect table1", "table1"}
    if any(dataset in ("moons", "hdgm") for dataset, _ in pairs):
        jobs |= {"collect figure2", "figure2"}
    for dataset, method in pairs:
        jobs.add(f"evaluate {dataset} {method}")
        if (dataset, method) in (("moons", "exact"), ("pumps", "cvar")):
            jobs |= {f"worst_case {dataset}", f"draw_figure1 {dataset}"}
    return jobs


def features(dataset, epsilon):
    return f"features {dataset} kind-{MAPS.get(dataset, 'ntk')}_epsilon-{epsilon}"


def fits(pairs, points):
    jobs = set()
    for (dataset, method), (epsilon, radius) in product(pairs, points):
        margin = 0.01 if dataset == "moons" else 0.05
        rest = f"draws-4_n_features-20_feature_scale-auto_features-{MAPS.get(dataset, 'ntk')}"
        jobs.add(f"fit {dataset} {method} epsilon-{epsilon}_radius-{radius}_margin-{margin}_{rest}")
    return jobs


def append(path, text="\nAN_EDIT = 1\n"):
    path.write_text(path.read_text() + text)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def rules_of(jobs):
    return {job.split()[0] for job in jobs}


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
    assert copy.planned() == fits(SOLVED, [(0.05, 1.0)]) | after_fits(SOLVED)


def test_a_new_epsilon(copy):
    copy.configure(sdro={"epsilon": [0.05, 0.1]})
    new = fits(SOLVED, [(0.1, 0.1), (0.1, 0.5)])
    assert copy.planned() == {features("moons", 0.1), features("pumps", 0.1)} | new | after_fits(
        SOLVED
    )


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
    redone = SUMMARIES | LISTING | DESCRIBING | VERDICTS
    assert copy.planned() == redone | {"collect claims", "draw_figure1 moons"}
    copy.run("gather")
    assert set(pd.read_csv(copy.results / "tables/errors.csv")["dataset"]) == {
        "moons",
        "lung_cancer",
    }


def test_a_data_set_added(copy):
    copy.configure(
        datasets=["moons", "pumps", "lung_cancer", "hdgm"],
        data={"hdgm": {"skip_methods": ["exact", "wdro"]}},
        readings={"enabled": False},
    )
    own = {"prepare hdgm", features("hdgm", 0.05)} | after_fits([("hdgm", "logistic")])
    own |= {
        "fit hdgm logistic part-1",
        "time_fits hdgm",
        "draw_figure1 moons",
        "draw_figure1 pumps",
        "collect claims",
    }
    own |= LISTING | DESCRIBING | VERDICTS
    assert copy.planned() == own | fits([("hdgm", "cvar")], POINTS) | after_fits([("hdgm", "cvar")])


def test_a_users_file_edited(copy):
    append(copy.path / "examples/pumps.csv", "P1,light,50,2,400,11,sound\n")
    own = {"prepare pumps", features("pumps", 0.05)} | DESCRIBING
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
    assert copy.planned() == {WDRO_FIT} | after_fits([("moons", "wdro")])


def test_a_helper_that_a_baseline_loads_with_a_plain_import(copy):
    helper = copy.path / "workflow/study/methods/helper.py"
    helper.write_text("SCALE = 1\n")
    append(copy.path / "workflow/study/methods/wdro.py", "\nimport study.methods.helper\n")
    copy.run("gather")
    helper.write_text("SCALE = 2\n")
    assert copy.planned() == {WDRO_FIT} | after_fits([("moons", "wdro")])


def test_a_module_loaded_by_a_computed_name_stops_the_job(copy):
    (copy.path / "workflow/study/methods/helper.py").write_text("SCALE = 1\n")
    append(copy.path / "workflow/study/methods/wdro.py", "\n__import__(__package__ + '.helper')\n")
    assert "loaded study.methods.helper by a computed name" in copy.run("gather", succeeds=False)


def test_comments_docstrings_and_layout(copy):
    for name in ("src/sinkhorn_detector/core/problem.py", "workflow/scripts/fit.py"):
        append(copy.path / name, "\n\n# A comment.\n")
        edit(copy.path / name, '"""', '"""Reworded. ')
    edit(copy.path / "notebooks/style.py", '"""', '"""Reworded. ')
    assert copy.planned() == set()


def test_methods_sources_and_registry_entries_that_are_not_used(copy):
    study = copy.path / "workflow/study"
    (study / "methods/unused.py").write_text("def fit(training, options, random): ...\n")
    (study / "data/unused.py").write_text("def pool(spec, files): ...\n")
    edit(study / "methods/catalog.py", "METHODS = {", 'METHODS = {"another": LOGISTIC,')
    more_moons = '"more_moons": DataSource(module="study.data.moons"),'
    edit(study / "data/catalog.py", "SOURCES = {", "SOURCES = {" + more_moons)
    library = copy.path / "src/sinkhorn_detector"
    (library / "solvers/new.py").write_text("")
    edit(library / "solvers/__init__.py", "SOLVERS = {", 'SOLVERS = {"new": Solver("new", "cvar"),')
    edit(library / "features/__init__.py", "MAP_MODULES = {", 'MAP_MODULES = {"new": "new",')
    assert copy.planned() == set()


def test_drift_switched_off_and_on_again(copy):
    before = copy.table("drift")
    copy.configure(drift={"enabled": False})
    assert rules_of(copy.planned()) == {"dataset_table", "tidy_up"} | GATHERED - {"drift_figure"}
    copy.run("gather")
    assert copy.table("drift").empty
    copy.configure(drift={"enabled": True})
    assert rules_of(copy.planned()) == {"dataset_table", "tidy_up"} | GATHERED
    copy.run("gather")
    pd.testing.assert_frame_equal(copy.table("drift"), before)


def test_drift_switched_on_later_fits_only_the_flipped_labels(finished, tmp_path):
    late = Checkout.create(tmp_path / "late")
    late.configure(datasets=["moons"], methods=["logistic"], drift={"enabled": False})
    late.run("gather")
    late.configure(drift={"enabled": True})
    fitted = {job for job in late.planned(with_blocks=True) if job.startswith("evaluate")}
    assert fitted == {"evaluate moons n16_t0-1_flip0.1 logistic"}
    late.run("gather")
    expected = finished.table("drift").query("dataset == 'moons' and method == 'logistic'")
    pd.testing.assert_frame_equal(late.table("drift"), expected.reset_index(drop=True))


def test_the_worst_case_around_test_rows_needs_no_refit(copy):
    copy.configure(ball={"enabled": True})
    assert (
        rules_of(copy.planned()) == {"test", "dataset_table", "ball_figure", "tidy_up"} | GATHERED
    )
    copy.run("ball_figure")
    curves = copy.table("ball").pivot(
        index=["dataset", "method", "trial"], columns="budget", values="max_error"
    )
    assert len(curves) == 4 * 2 + 2 + 1
    assert (curves.diff(axis=1).fillna(0) >= -1e-9).all(axis=None)
    copy.run_by_hand("ball")


def test_one_more_drift_level(copy):
    copy.configure(drift={"noise": [0.25, 0.5, 1, 2]})
    assert copy.planned() == after_tests(EVALUATED)


@pytest.mark.parametrize(
    ("change", "block", "added"),
    [
        ({"trials": 4}, "_t2-3", 2 * 2),
        ({"train_sizes": [2, 8, 16]}, "n8_t0-1", 2),
    ],
)
def test_more_trials_or_sizes_compute_only_the_new_ones(change, block, added, copy):
    copy.configure(methods=["cvar", "logistic"], datasets=["moons"], trials_per_job=2)
    copy.configure(sdro={"radius": [0.1]})
    copy.run("gather")
    before = copy.table("errors")
    copy.configure(data={"moons": change})
    joining = {"dataset_table", "worst_case", "draw_figure1", "collect"}
    joining |= SUMMARIES | LISTING | DESCRIBING | VERDICTS
    for job in copy.planned(with_blocks=True):
        assert job.split()[0] in joining or block in job
    copy.run("gather")
    after = copy.table("errors")
    assert len(after) == len(before) + 2 * added
    # The old rows are all there, with their measured times.
    assert len(after.merge(before)) == len(before)


def test_fewer_trials_compute_nothing(copy):
    copy.configure(datasets=["moons"], methods=["wdro"], trials_per_job=1)
    copy.configure(drift={"flip": 0})
    copy.run("gather")
    copy.configure(data={"moons": {"trials": 1}})
    listing = {"dataset_table moons", "labels", "collect claims"} | DESCRIBING | VERDICTS
    assert copy.planned() == listing | SUMMARIES - {"tuning_figure"}
    copy.run("gather")
    for name in ("errors", "tuning", "drift"):
        assert set(copy.table(name).query("dataset == 'moons'")["trial"]) == {0}


def test_a_method_added_leaves_the_others_alone(copy):
    copy.configure(datasets=["lung_cancer"], methods=["logistic", "svm"])
    assert {job for job in copy.planned() if "evaluate" in job} == {"evaluate lung_cancer svm"}


def test_a_change_to_one_grid_runs_no_other_method_and_no_convolution(copy, random):
    pytest.importorskip("torch")
    table = table_of_images(copy.path / "stripes.csv", random)
    grids = {"logistic": {"C": [1]}, "svm": {"C": [1], "gamma": [1]}}
    copy.configure(datasets=["stripes"], data={"stripes": table})
    copy.configure(methods=["logistic-tuned", "svm-tuned"], drift={"enabled": False})
    copy.configure(tuned={"image_features": ["ntk"], "grids": grids})
    rules = [job.split()[0] for job in copy.planned()]
    assert (rules.count("features"), rules.count("convolve")) == (1, 1)
    copy.run("gather")
    (cache,) = copy.path.glob("results/*/work/stripes/*/*/convolved/*.npz")
    with np.load(cache) as emptied:
        assert emptied.files == []
    copy.configure(tuned={"grids": {"svm": {"C": [1, 10]}}})
    assert {job for job in copy.planned() if "stripes" in job} == {
        "fit stripes svm-tuned part-1",
        "evaluate stripes svm-tuned",
        "dataset_table stripes",
    }


def test_a_notebook_edited(copy):
    append(copy.path / "notebooks/figure2.ipynb", "\n")
    assert copy.planned() == {"figure2"}


def test_a_mistyped_key_stops_everything(copy):
    copy.configure(sdro={"raduis": [1]})
    output = copy.run(succeeds=False)
    assert "sdro.raduis" in output
    assert "Building DAG" not in output
