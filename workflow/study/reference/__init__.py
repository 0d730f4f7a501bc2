"""The committed results of each shipped study, against which a run can be checked."""

import shutil
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
REFERENCES = CHECKOUT / "results/reference"

# A hash of the settings behind each data set's and method's errors.
Signatures = dict[str, dict[str, str]]


def emptied_reference(name: str) -> Path:
    """Return the folder of this reference, without anything that an earlier run left in it."""
    folder = REFERENCES / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder
