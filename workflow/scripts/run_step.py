"""The script of every rule. The rule's settings name a step in ``study/steps/``."""

import sys
from pathlib import Path

# Use the checkout's code whatever else is installed, since the fingerprints are of these files.
CHECKOUT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(CHECKOUT / "src"), str(CHECKOUT / "workflow")]

from study.job import run  # noqa: E402

run(snakemake)
