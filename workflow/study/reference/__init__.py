"""The committed results of each shipped study, against which a run can be checked."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
REFERENCES = CHECKOUT / "results/reference"
