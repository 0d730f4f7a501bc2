"""Checking a finished study against its reference."""

import logging
from pathlib import Path

from ..committed import REFERENCES
from ..store import read_json
from .comparison import Manifest, compare

logger = logging.getLogger(__name__)


def verify(folder: Path, references: dict[str, Manifest]) -> None:
    """Compare the study with whichever of these references has the most rows in common with it."""
    ours = read_json(folder / "manifest.json")
    results = {name: compare(folder, REFERENCES / name, ours, x) for name, x in references.items()}
    name = max(results, key=lambda name: results[name].compared_rows, default=None)
    if name is None:
        raise SystemExit("Nothing was verified, because results/reference holds no study.")
    result = results[name]
    for line in result.left_out:
        logger.info(f"Left out: {line}.")
    for line in result.differences:
        logger.info(f"Differs: {line}.")
    if not result.compared_rows:
        raise SystemExit("Nothing was verified, as no reference has a row that this run computed.")
    rows = f"{result.compared_rows:,} rows of errors.csv"
    if result.differences:
        raise SystemExit(f"This run differs from the reference {name!r}, on comparing {rows}.")
    logger.info(f"This run agrees with the reference {name!r} in all {rows} compared.")
    logger.info(f"Tables checked: {', '.join(result.compared_tables)}.")
