"""The committed results of each shipped study, against which a run can be checked."""

import shutil
from pathlib import Path

from ..committed import REFERENCES


def emptied_reference(name: str) -> Path:
    """Return the folder of this reference, without anything that an earlier run left in it."""
    folder = REFERENCES / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder
