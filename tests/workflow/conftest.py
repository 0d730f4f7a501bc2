import os
import shutil

import pytest
from checkout import Checkout
from filelock import FileLock


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The tiny study, run once on two cores for all test processes, in a path with spaces."""
    base = tmp_path_factory.getbasetemp()
    path = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "a finished study"
    with FileLock(f"{path}.lock"):
        if not path.exists():
            Checkout.create(path).run()
    return Checkout(path)


@pytest.fixture
def copy(finished, tmp_path):
    """The finished study with its files' times, to be changed freely."""
    shutil.copytree(finished.path, tmp_path / "a copy", symlinks=True)
    return Checkout(tmp_path / "a copy")
