"""Checking a finished study against its reference."""

import sys
from pathlib import Path

from ..committed import REFERENCES
from ..store import read_json
from .comparison import Manifest, compare


def verify(folder: Path, references: dict[str, Manifest]) -> None:
    """Compare the study with whichever of these references has the most rows in common with it."""
    ours = read_json(folder / "manifest.json")
    results = {name: compare(folder, REFERENCES / name, ours, x) for name, x in references.items()}
    name = max(results, key=lambda name: results[name].compared_rows, default=None)
    if name is None:
        raise SystemExit("Nothing was verified, because results/reference holds no study.")
    result = results[name]
    for line in result.left_out:
        print(f"Left out: {line}.", file=sys.stderr)
    for line in result.differences:
        print(f"Differs: {line}.", file=sys.stderr)
    if not result.compared_rows:
        raise SystemExit("Nothing was verified, as no reference has a row that this run computed.")
    rows = f"{result.compared_rows:,} rows of errors.csv"
    if result.differences:
        raise SystemExit(f"This run differs from the reference {name!r}, on comparing {rows}.")
    print(f"This run agrees with the reference {name!r} in all {rows} compared.", file=sys.stderr)
    print(f"Tables checked: {', '.join(result.compared_tables)}.", file=sys.stderr)
