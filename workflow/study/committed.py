"""Where the committed results of the shipped studies are."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
REFERENCES = CHECKOUT / "results/reference"
