import os
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import make_moons

from sinkhorn_detector.cli.main import main


@pytest.fixture(scope="session")
def mirror():
    folder = os.environ.get("SINKHORN_DATA_MIRROR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real data: set SINKHORN_DATA_MIRROR to a mirror folder")
    return Path(folder)


@pytest.fixture(scope="session")
def moons():
    return make_moons(40, noise=0.2, random_state=11)


@pytest.fixture
def random():
    return np.random.default_rng(5)


@pytest.fixture(scope="session")
def tiny_network(tmp_path_factory):
    """A folder with a small DINOv2 of random weights."""
    torch, transformers = map(pytest.importorskip, ("torch", "transformers"))
    sizes = {"hidden_size": 24, "num_hidden_layers": 1, "num_attention_heads": 2, "patch_size": 56}
    torch.manual_seed(0)
    folder = tmp_path_factory.mktemp("network")
    transformers.Dinov2Model(transformers.Dinov2Config(**sizes)).save_pretrained(folder)
    return folder


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SINKHORN_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("HF_HUB_OFFLINE", "1")
        yield


@pytest.fixture
def run(capsys):
    def call(*arguments, code=0):
        ended, printed = main([str(argument) for argument in arguments]), capsys.readouterr()
        assert ended == code, printed.err
        return printed

    return call
