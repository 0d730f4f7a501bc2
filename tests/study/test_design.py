"""The jobs that a config asks for, and exactly which of them each change runs again."""

import csv
import io
import shutil
from collections import Counter

import grimp
import pytest
import yaml
from snakemake.utils import update_config

from study.committed import CHECKOUT
from study.config.loading import load_config
from study.planning import tables
from study.planning.jobs import design_of
from study.planning.resources import minutes_of
from study.provenance import code

SMALL = """
datasets: [moons, hdgm]
methods: [cvar, exact, wdro, cvar-tuned]
drift: {enabled: yes}
ball: {enabled: yes}
theory: {enabled: no}
"""
SOLVED = {(dataset, method) for dataset in ("moons", "hdgm") for method in ("cvar", "exact")}


def design(*texts):
    given = {}
    for text in texts:
        update_config(given, yaml.safe_load(text))
    return design_of(load_config(given))


def new_jobs(change, before=SMALL):
    """Return the wildcards of each job that the change adds, by its rule."""
    known = design(before).jobs
    found = {}
    for job in design(before, change).study_jobs:
        if job.key not in known:
            found.setdefault(job.rule, []).append(job.wildcards)
    return found


def pairs(jobs):
    return {(job["dataset"], job["method"]) for job in jobs}


def test_the_papers_solvers_have_a_job_for_each_point_and_all_else_one_for_each_method():
    shipped = design("{}")
    datasets = shipped.plan.datasets.values()
    rules = Counter(job.rule for job in shipped.study_jobs)
    assert rules["features"] == 3 * len(datasets)
    assert rules["fit"] == 9 * sum(len(dataset.on_the_papers_grid) for dataset in datasets)
    assert rules["evaluate"] <= sum(len(dataset.entries) for dataset in datasets)


def test_the_default_study_runs_nothing_that_we_add():
    shipped = design("{}")
    assert {entry.comparison.name for entry in shipped.plan.entries.values()} == {
        "printed",
        "tuned",
    }
    assert {result["table"] for result in shipped.results}.isdisjoint(["drift", "ball"])


@pytest.mark.parametrize(
    ("methods", "jobs"),
    [
        ("hinge, cvar, exact, wdro", ["cvar+exact+hinge", "wdro"]),
        ("cvar, exact", ["cvar", "exact"]),
        ("hinge-tuned, cvar-tuned, svm-tuned", ["cvar-tuned+hinge-tuned", "svm-tuned"]),
    ],
)
def test_a_whole_group_of_methods_shares_its_job_and_so_its_convolutions(methods, jobs):
    planned = design(f"{{datasets: [cifar10], methods: [{methods}]}}")
    assert [job.wildcards["method"] for job in planned.of_rule("evaluate")] == jobs
    backwards = ", ".join(reversed(methods.split(", ")))
    assert (
        design(f"{{datasets: [cifar10], methods: [{backwards}]}}").jobs.keys()
        == planned.jobs.keys()
    )


@pytest.mark.parametrize("path", sorted(CHECKOUT.glob("config/*.yaml")), ids=lambda x: x.name)
def test_every_mean_of_a_shipped_study_under_the_papers_protocol_has_five_trials(path):
    shipped = design(path.read_text())
    if shipped.plan.protocol.judges_the_paper:
        assert min(count for x in shipped.results for count in x["trials"].values()) >= 5


@pytest.mark.parametrize("path", sorted(CHECKOUT.glob("config/*.yaml")), ids=lambda x: x.name)
def test_each_shipped_config_gives_every_method_a_job(path):
    shipped = design(path.read_text())
    for name, dataset in shipped.plan.datasets.items():
        jobs = shipped.of_rule("evaluate", dataset=name)
        assert {task["method"] for job in jobs for task in job.row["tasks"]} == set(dataset.entries)


def test_the_design_opens_as_a_table():
    small = design(SMALL)
    *lines, last = csv.DictReader(io.StringIO(tables.design_csv(small)))
    assert [line["key"] for line in lines] == list(small.jobs)
    (line,) = (x for x in lines if (x["dataset"], x["method"]) == ("moons", "wdro"))
    assert (line["rule"], line["grid_points"], line["trials"]) == ("evaluate", "9", "60")
    assert int(line["minutes"]) == minutes_of(small.jobs[line["key"]])
    assert last["rule"] == "tables"


def test_spelling_the_order_of_keys_and_the_mirror_change_nothing():
    first = design(SMALL, "{sdro: {radius: [0.1, 0.5], draws: 4}}")
    second = design(SMALL, "{sdro: {draws: [4], radius: [5e-1, '0.10']}, data_mirror: elsewhere}")
    assert tables.design_csv(first) == tables.design_csv(second)


def test_a_title_changes_the_tables_and_no_job():
    change = "data: {moons: {title: Bananas}}"
    assert new_jobs(change) == {}
    assert tables.design_csv(design(SMALL, change)) != tables.design_csv(design(SMALL))


def test_a_new_radius_runs_its_own_fits_and_what_follows():
    new = new_jobs("sdro: {radius: [0.1, 0.5, 1, 2]}")
    assert set(new) == {"fit", "evaluate", "test", "time_fits"}
    assert pairs(new["fit"]) == pairs(new["evaluate"]) == SOLVED
    assert len(new["fit"]) == 3 * len(SOLVED)
    assert all(job["point"].endswith("radius-2.0") for job in new["fit"])


def test_a_new_epsilon_builds_its_features_too():
    new = new_jobs("sdro: {epsilon: [0.01, 0.05, 0.1, 0.2]}")
    assert [job["point"] for job in new["features"]] == ["epsilon-0.2"] * 2
    assert {job["point"].partition("_")[0] for job in new["fit"]} == {"epsilon-0.2"}
    assert pairs(new["evaluate"]) == SOLVED


def test_a_point_taken_out_is_only_chosen_without():
    assert set(new_jobs("sdro: {radius: [0.1, 1]}")) == {"evaluate", "test", "time_fits"}


@pytest.mark.parametrize("method", ["hinge", "mmd", "auto"])
def test_a_new_method_leaves_the_others_and_their_features_alone(method):
    new = new_jobs(f"methods: [cvar, exact, wdro, cvar-tuned, {method}]")
    assert new.keys().isdisjoint(["prepare", "features"])
    assert {job["method"] for job in [*new.get("fit", ()), *new["evaluate"]]} == {method}


def test_a_variant_does_not_fit_its_base_again():
    new = new_jobs("methods: [auto, auto-radius-0]", "{datasets: [moons], methods: [auto]}")
    assert pairs(new["evaluate"]) == {("moons", "auto-radius-0")}


@pytest.mark.parametrize(
    ("dataset", "sizes", "added"),
    [
        ("moons", [20, 40], 20),
        ("moons", [40, 80], 80),
        ("hdgm", [*range(2, 21, 2), 30], 30),
    ],
)
def test_a_new_size_runs_only_its_own_fits(dataset, sizes, added):
    new = new_jobs(f"data: {{{dataset}: {{train_sizes: {sizes}}}}}")
    fitting = [job for rule in ("prepare", "features", "fit", "evaluate") for job in new[rule]]
    assert {(job["dataset"], job["sizes"]) for job in fitting} == {(dataset, f"n{added}")}


def test_a_data_set_added_or_taken_out_leaves_the_others_alone():
    new = new_jobs("datasets: [lung_cancer, moons]")
    assert {job["dataset"] for jobs in new.values() for job in jobs} == {"lung_cancer"}


def test_sizes_share_their_jobs_only_where_the_whole_group_occurs():
    def blocks(sizes):
        text = f"{{joined_sizes: [[2, 4, 8]], data: {{moons: {{train_sizes: {sizes}}}}}}}"
        return [
            x.wildcards["sizes"] for x in design(SMALL, text).of_rule("prepare", dataset="moons")
        ]

    assert blocks([2, 4, 8, 16]) == ["n2-8", "n16"]
    assert blocks([2, 4, 16]) == ["n2", "n4", "n16"]


@pytest.mark.parametrize("change", ["drift: {noise: [2]}", "ball: {enabled: no}"])
def test_another_further_test_needs_no_refit(change):
    assert set(new_jobs(change)) == {"test"}


def test_a_data_file_counts_by_its_content(tmp_path):
    table = shutil.copy(CHECKOUT / "examples/pumps.csv", tmp_path)
    text = f"{{datasets: [moons, a], data: {{a: {{source: table, path: {table}, label: state}}}}}}"
    known = design(SMALL, text).jobs
    shutil.copy(CHECKOUT / "examples/plant_b.csv", table)
    after = design(SMALL, text).study_jobs
    assert {job.wildcards["dataset"] for job in after if job.key not in known} == {"a"}
    assert {job.wildcards["dataset"] for job in after if job.key in known} == {"moons"}


@pytest.mark.parametrize("rule", code.PACKAGES)
def test_the_hash_of_a_rule_covers_all_that_it_can_import(rule):
    graph = grimp.build_graph("study", "sinkhorn_detector", cache_dir=None)
    files = code.files_of_rule(rule)
    covered = {
        ".".join(path.relative_to(CHECKOUT).with_suffix("").parts[1:]).removesuffix(".__init__")
        for path in files
    }
    imported = {x for name in covered & graph.modules for x in graph.find_upstream_modules(name)}
    script = files[-1].read_text().split()
    imported |= {word for word in script if word in graph.modules and "." in word}
    assert imported - covered == set()


@pytest.mark.parametrize(
    ("limits", "exact", "mosek"),
    [
        ("{}", (600, 100_000), (600, None)),
        ("{work_limit: 50}", (None, 50), (600, None)),
        ("{time_limit: 5}", (5, None), (5, None)),
    ],
)
def test_a_solver_that_counts_no_steps_always_has_a_time_limit(limits, exact, mosek):
    moons = design(SMALL, f"sdro: {limits}").plan.datasets["moons"]
    options = [moons.entry(name).options for name in ("exact", "exact-mosek", "cvar-tuned")]
    assert [(x["time_limit"], x["work_limit"]) for x in options] == [exact, mosek, mosek]
