import numpy as np
import pytest
from pictures import table_of_images
from tuned import drawn, tuned

from sinkhorn_detector.features import conv_ntk, plain_convnets, steady_ntk, two_convs_ntk
from sinkhorn_detector.features.caching import clock, using_cache
from study.config.loading import load_config
from study.features import cache as caching
from study.features import views
from study.features.cache import TrialCache, sharing_work


def test_only_unseen_rows_are_computed_and_the_clock_charges_for_the_others(monkeypatch):
    now, computed = [0.0], []
    monkeypatch.setattr("time.process_time", lambda: now[0])

    def doubled(rows):
        computed.extend(rows[:, 0].tolist())
        now[0] += len(rows)
        return 2 * rows

    cache, network = TrialCache(), [np.ones(2)]
    cache(network, doubled, np.array([[1.0], [2.0]]))
    assert cache(network, doubled, np.array([[3.0], [1.0]])).tolist() == [[6], [2]]
    cache([np.zeros(2)], doubled, np.array([[1.0]]))
    assert computed == [1, 2, 3, 1]
    with using_cache(cache):
        assert clock() == 5


@pytest.mark.parametrize("module", [conv_ntk, steady_ntk, two_convs_ntk])
def test_the_cache_changes_no_feature(module, random):
    pytest.importorskip("torch")
    images = random.random((9, 64))
    states = [module.network(images, (8, 8), random) for _ in range(2)]
    with sharing_work():
        module.gradients(states[0], images[::2])
        cached = [module.gradients(state, images) for state in states]
    np.testing.assert_allclose(cached, [module.gradients(x, images) for x in states], atol=1e-5)


def test_test_images_are_convolved_once_for_all_methods_of_a_network(tmp_path, monkeypatch, random):
    pytest.importorskip("torch")
    table = table_of_images(tmp_path / "stripes.csv", random)
    config = {"datasets": ["stripes"], "data": {"stripes": table}}
    config |= {"methods": ["cvar", "hinge"], "sdro": {"epsilon": 0.1, "radius": 0.1}}
    trial, test = drawn(tmp_path, "table", table, 12, [table["path"]])
    first, second = (
        tuned(load_config(config), "stripes", name, trial)[1].model for name in config["methods"]
    )
    afresh = second.decision(test.rows)
    # The features are kept even where the activations have no room.
    monkeypatch.setattr(caching, "MAX_ENTRIES", 0)
    with sharing_work():
        first.decision(test.rows)
        monkeypatch.delattr(plain_convnets, "built")
        np.testing.assert_allclose(second.decision(test.rows), afresh, atol=1e-5)


def test_methods_of_a_trial_fit_each_map_once_and_get_what_they_would_alone(tmp_path, monkeypatch):
    config = load_config({"datasets": ["moons"], "methods": ["cvar-ours", "svm-ours"]})
    trial, test = drawn(tmp_path, "moons", {"test_size": 40}, 12)
    now, fit_map = [0.0], views.fit_feature_map

    def in_a_second(*arguments, **options):
        now[0] += 1
        return fit_map(*arguments, **options)

    def fits():
        return [tuned(config, "moons", name, trial)[1] for name in config["methods"]]

    monkeypatch.setattr("time.process_time", lambda: now[0])
    monkeypatch.setattr(views, "fit_feature_map", in_a_second)
    alone, now[0] = fits(), 0.0
    with sharing_work():
        shared = fits()
    assert now[0] == len(config["comparisons"]["ours"]["features"])
    for first, second in zip(alone, shared, strict=True):
        assert first.model.decision(test.rows).tolist() == second.model.decision(test.rows).tolist()
        assert first.model.fit_seconds == second.model.fit_seconds
        assert first.tune_seconds == second.tune_seconds >= now[0]
