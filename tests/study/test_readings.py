"""Which fits another reading of the paper asks for, and which methods carry verdicts."""

import yaml

from study.config.loading import load_config
from study.planning import table_jobs, trial_jobs
from study.planning.differences import differing_settings
from study.planning.plan import StudyPlan

SHIPPED = StudyPlan(load_config({}))


def plan(text):
    return StudyPlan(load_config(yaml.safe_load(text)))


def judged(study, setting):
    return table_jobs.claims(study).params["datasets"][setting]["methods"]


def test_a_reading_repeats_the_methods_that_it_changes_and_no_others():
    readings = SHIPPED["cifar10"].readings
    assert list(readings["wide-margin"].entries) == ["hinge", "cvar"]
    assert list(readings["unit-spread"].entries) == ["hinge", "cvar", "hinge-tuned", "cvar-tuned"]
    assert {*readings["fifty-in-all"].entries, "exact"} == {*SHIPPED.config["readings"]["methods"]}
    assert SHIPPED["lung_cancer"].readings["maximum-error"].entries == {}
    assert "narrow-margin" not in SHIPPED["moons"].readings


def test_a_reading_has_the_seeds_of_its_data_set_and_no_further_tests():
    reading = SHIPPED["moons.wide-margin"]
    (block,) = reading.blocks
    assert trial_jobs.prepare(reading, block).key == trial_jobs.prepare(SHIPPED["moons"], block).key
    assert {job.script for job in trial_jobs.tests_of(reading, block)} == {"evaluate"}


def test_readings_run_only_where_they_are_wanted_and_can_be_judged():
    assert len(plan("readings: {enabled: false}").with_readings) == len(SHIPPED.datasets)
    assert plan("data: {moons: {noise: 0.1}}")["moons"].readings == {}


def test_each_shipped_verdict_rests_on_the_papers_features():
    for name, dataset in SHIPPED.datasets.items():
        for method in judged(SHIPPED, name):
            assert set(dataset.entries[method].map_kinds) <= {"ntk"}
        assert {"cvar", "cvar-tuned", "wdro", "wdro-tuned"} <= set(judged(SHIPPED, name))


def test_a_users_feature_maps_are_used_and_carry_no_verdict():
    study = plan("tuned: {features: [ntk-even@10, ntk]}")
    assert study["hdgm"].entries["cvar-tuned"].axes["features"] == ["ntk-even@10", "ntk"]
    assert "cvar-tuned" not in judged(study, "hdgm")
    assert "cvar" in judged(study, "hdgm")


def test_the_ball_has_each_data_sets_variance_unless_one_is_given_for_all():
    def variance(study):
        return study["cifar10"].condition_options("ball")["epsilon"]

    assert variance(SHIPPED) == SHIPPED["cifar10"].entries["cvar-robust"].options["epsilon"] == 100
    assert variance(plan("ball: {epsilon: 0.3}")) == 0.3
    assert variance(plan("data: {cifar10: {scaling: common}}")) == 0.05


def test_settings_that_differ_are_listed_and_shared_ones_are_not():
    rows = differing_settings(plan("datasets: [moons, hdgm]"))
    assert {"setting": "sdro_defaults.margin", "dataset": "moons", "value": "0.01"} in rows
    assert "scaling" not in {row["setting"] for row in rows}
