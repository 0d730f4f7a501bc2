"""Which fits another reading of the paper asks for, and which methods carry verdicts."""

import yaml

from study.config.loading import load_config
from study.planning import tables
from study.planning.cases import cases
from study.planning.differences import differing_settings
from study.planning.jobs import design_of
from study.planning.plan import StudyPlan

SHIPPED = StudyPlan(load_config({}))


def plan(text):
    return StudyPlan(load_config(yaml.safe_load(text)))


def judged(study, setting):
    return tables.as_judged(study)[setting]["methods"]


def under(study, dataset, reading=None):
    """Return the methods that run under one reading of a data set, or under any."""
    found = (x for x in cases(study) if x.dataset.name == dataset and x.table == "readings")
    return [x.entry.name for x in found if reading in (None, x.labels["reading"])]


def test_a_reading_repeats_the_methods_that_it_changes_and_no_others():
    assert under(SHIPPED, "cifar10", "wide-margin") == ["hinge", "cvar"]
    assert under(SHIPPED, "cifar10", "unit-spread") == [
        "hinge",
        "cvar",
        "hinge-tuned",
        "cvar-tuned",
    ]
    resized = under(SHIPPED, "cifar10", "fifty-in-all")
    assert {*resized, "exact"} == {*SHIPPED.config["readings"]["methods"]}
    assert under(SHIPPED, "lung_cancer", "maximum-error") == []
    assert under(SHIPPED, "moons", "narrow-margin") == []


def test_a_reading_has_the_trials_of_its_data_set_and_no_further_tests():
    design = design_of(load_config({"datasets": ["moons"], "methods": ["cvar"]}))
    (job,) = design.of_rule("evaluate")
    assert [task["points"][0]["margin"] for task in job.row["tasks"]] == [0.01, 0.01, 0.05, 0.2]
    assert len({task["sample"] for task in job.row["tasks"]}) == 1
    assert [task["saved_trials"] for task in job.row["tasks"]] == [10, 0, 0, 0]


def test_readings_run_only_where_they_are_wanted_and_can_be_judged():
    assert under(plan("readings: {enabled: false}"), "moons") == []
    assert under(plan("data: {moons: {noise: 0.1}}"), "moons") == []


def test_each_shipped_verdict_rests_on_the_ntk():
    for name, dataset in SHIPPED.datasets.items():
        for method in judged(SHIPPED, name):
            assert set(dataset.entries[method].map_kinds) <= {"ntk"}
        assert {"cvar", "cvar-tuned", "wdro", "wdro-tuned"} <= set(judged(SHIPPED, name))


def test_a_users_feature_maps_are_used_and_carry_no_verdict():
    study = plan("comparisons: {tuned: {features: [ntk-even@10, ntk]}}")
    assert study.datasets["hdgm"].entries["cvar-tuned"].axes["features"] == ["ntk-even@10", "ntk"]
    assert "cvar-tuned" not in judged(study, "hdgm")
    assert "cvar" in judged(study, "hdgm")


def test_the_ball_has_each_data_sets_variance_unless_one_is_given_for_all():
    def variance(study):
        return study.datasets["cifar10"].condition("ball")["options"]["epsilon"]

    assert (
        variance(SHIPPED)
        == SHIPPED.datasets["cifar10"].entries["cvar-robust"].options["epsilon"]
        == 100
    )
    assert variance(plan("ball: {epsilon: 0.3}")) == 0.3
    assert variance(plan("data: {cifar10: {scaling: common}}")) == 0.05


def test_settings_that_differ_are_listed_and_shared_ones_are_not():
    rows = differing_settings(plan("datasets: [moons, hdgm]"))
    assert {"setting": "sdro.margin", "dataset": "moons", "value": "0.01"} in rows
    assert "scaling" not in {row["setting"] for row in rows}
