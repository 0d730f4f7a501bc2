import os
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import make_moons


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
