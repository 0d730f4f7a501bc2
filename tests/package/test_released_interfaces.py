import json
from pathlib import Path

import pytest
from interfaces import interfaces

RELEASES = sorted((Path(__file__).parents[1] / "data/interfaces").iterdir())
# Still 10 for every feature map that the first release had.
CHANGED_DEFAULTS = {"draws"}


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_argument_and_flag_remains(path):
    present = interfaces()
    for name, old in json.loads(path.read_text()).items():
        new = present[name]
        if isinstance(old, dict):
            assert new["nargs"] == old["nargs"], name
            assert new["required"] <= old["required"], name
            assert set(old["choices"]) <= set(new["choices"]), name
            continue
        for was, now in zip(old, new[: len(old)], strict=True):
            assert was == now or (was[:2] == now[:2] and was[0] in CHANGED_DEFAULTS), name
        assert all(default is not None for *_, default in new[len(old) :]), name
