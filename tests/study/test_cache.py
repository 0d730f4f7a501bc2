import shutil

import numpy as np
import pytest
from pictures import table_of_images
from tuned import tuned

from sinkhorn_detector.features import conv_ntk, steady_ntk
from sinkhorn_detector.features.caching import clock, using_cache
from study.config.loading import load_config
from study.features.cache import ActivationCache, empty_known
from study.planning import trial_jobs
from study.planning.plan import StudyPlan
from study.sampling import paper
from study.sampling.blocks import write_trials
from study.sampling.trials import HeldOutRows, read_trials
from study.testing.convolving import protocols_rows, write_test_features
from study.tuning.search import Folds, Form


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
    config |= {"methods": ["cvar", "hinge"], "sdro": {"epsilon": [0.01, 0.1], "radius": 0.1}}
    dataset = StudyPlan(load_config(config))["stripes"]
    jobs = [trial_jobs.evaluate(dataset, "n12_t0-0", method) for method in config["methods"]]
    (first,), (second,) = (job.needs_of("convolve") for job in jobs)
    assert first.key == second.key

    train, test, stored = (tmp_path / name for name in ("train", "test", "stored"))
    write_trials(paper.draws(trial_jobs.first_trials(dataset), [table["path"]]), train, test)
    trials = read_trials(train)
    trial = next(trials)
    rows = protocols_rows(HeldOutRows(test).of(trial), trial.whole())
    form, folds = Form(**first.params["form"]), Folds(**first.params["folds"])
    write_test_features([trial], form, folds, first.params["feature_maps"], lambda *_: rows, stored)
    decision = tuned(dataset.config, "stripes", "hinge", trial)[1].model.decision
    afresh = decision(rows[0])
    emptied = tmp_path / "stripes/data/block/convolved/ntk.npz"
    emptied.parent.mkdir(parents=True)
    shutil.copy(stored, emptied)
    empty_known(tmp_path)
    assert emptied.stat().st_size < 100 < stored.stat().st_size
    with using_cache(ActivationCache.from_files([emptied], trial.name)):
        np.testing.assert_allclose(decision(rows[0]), afresh, atol=1e-5)
    monkeypatch.delattr(conv_ntk, "patches")
    with using_cache(ActivationCache.from_files([stored], trial.name)):
        np.testing.assert_allclose(decision(rows[0]), afresh, atol=1e-5)
