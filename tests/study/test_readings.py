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
    for reading in ("wide-margin", "unit-spread", "one-convolution"):
        assert under(SHIPPED, "cifar10", reading) == ["cvar"]
    assert under(SHIPPED, "cifar10", "convolutional-nn") == ["nn"]
    assert under(SHIPPED, "cifar10", "hundred") == ["nn", "wdro", "mmd", "cvar"]
    assert under(SHIPPED, "hdgm", "scaled-network") == ["cvar", "exact"]
    assert under(SHIPPED, "lung_cancer", "maximum-error") == []
    assert under(SHIPPED, "moons", "narrow-margin") == []


def test_a_reading_has_the_trials_of_its_data_set_and_no_further_tests():
    design = design_of(load_config({"datasets": ["moons"], "methods": ["cvar"]}))
    (job,) = design.of_rule("evaluate")
    points = [task["points"][0] for task in job.row["tasks"]]
    assert [(x["features"], x["margin"]) for x in points] == [
        ("ntk", 0.01),
        ("ntk-plain", 0.01),
        ("ntk", 0.05),
        ("ntk", 0.2),
    ]
    assert len({task["sample"] for task in job.row["tasks"]}) == 1
    assert [task["saved_trials"] for task in job.row["tasks"]] == [1, 0, 0, 0]


def test_readings_run_only_where_they_are_wanted_and_can_be_judged():
    assert under(plan("readings: {enabled: false}"), "moons") == []
    assert under(plan("data: {moons: {noise: 0.1}}"), "moons") == []


def test_each_shipped_verdict_rests_on_a_plain_network():
    for name, dataset in SHIPPED.datasets.items():
        plain = {"ntk-two-convs"} if "image_shape" in dataset.data else {"ntk", "ntk-plain"}
        for method in judged(SHIPPED, name):
            assert set(dataset.entries[method].map_kinds) <= plain
        assert {"cvar", "cvar-tuned", "wdro", "wdro-tuned"} <= set(judged(SHIPPED, name))


def test_neither_our_network_for_images_nor_a_hundred_of_them_carries_a_verdict():
    assert "cvar" not in judged(plan("sdro: {features: ntk}"), "cifar10")
    assert "cifar10" not in tables.as_judged(plan("data: {cifar10: {train_sizes: [100]}}"))


def test_tuned_alike_the_baseline_trains_the_network_of_the_features():
    entries = SHIPPED.datasets["cifar10"].entries
    assert entries["nn-tuned"].axes["network"] == entries["cvar-tuned"].map_kinds
    assert len(entries["nn-tuned"].points) == len(entries["cvar-tuned"].points)
    assert "network" not in entries["nn"].axes | SHIPPED.datasets["hdgm"].entry("nn-tuned").axes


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
        == SHIPPED.datasets["cifar10"].entry("cvar-robust").options["epsilon"]
        == 100
    )
    assert variance(plan("ball: {epsilon: 0.3}")) == 0.3
    assert variance(plan("data: {cifar10: {scaling: common}}")) == 0.05


def test_settings_that_differ_are_listed_and_shared_ones_are_not():
    rows = differing_settings(plan("datasets: [moons, hdgm]"))
    assert {"setting": "sdro.margin", "dataset": "moons", "value": "0.01"} in rows
    assert "scaling" not in {row["setting"] for row in rows}
