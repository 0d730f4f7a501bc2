import numpy as np
import pytest
from pictures import table_of_images
from tuned import drawn, tuned

from sinkhorn_detector.features import conv_ntk, steady_ntk
from sinkhorn_detector.features.caching import clock, using_cache
from study.config.loading import load_config
from study.features import cache as caching
from study.features.cache import ActivationCache


def test_only_unseen_rows_are_computed_and_the_clock_charges_for_the_others(monkeypatch):
    now, computed = [0.0], []
    monkeypatch.setattr("time.process_time", lambda: now[0])

    def doubled(rows):
        computed.extend(rows[:, 0].tolist())
        now[0] += len(rows)
        return 2 * rows

    cache, network = ActivationCache(), [np.ones(2)]
    cache(network, doubled, np.array([[1.0], [2.0]]))
    assert cache(network, doubled, np.array([[3.0], [1.0]])).tolist() == [[6], [2]]
    cache([np.zeros(2)], doubled, np.array([[1.0]]))
    assert computed == [1, 2, 3, 1]
    with using_cache(cache):
        assert clock() == 5


@pytest.mark.parametrize("module", [conv_ntk, steady_ntk])
def test_the_cache_changes_no_feature(module, random):
    pytest.importorskip("torch")
    images = random.random((9, 64))
    states = [module.network(images, (8, 8), random) for _ in range(2)]
    with using_cache(ActivationCache()):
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
    with using_cache(ActivationCache()):
        first.decision(test.rows)
        monkeypatch.delattr(conv_ntk, "patches")
        np.testing.assert_allclose(second.decision(test.rows), afresh, atol=1e-5)
