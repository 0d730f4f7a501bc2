"""Checking a finished study against its reference."""

import sys
from pathlib import Path

from ..job import Job
from ..reference import REFERENCES
from ..reference.comparison import compare


def run(job: Job) -> None:
    folder = Path(job.inputs["manifest"]).parent
    references = [path.parent for path in sorted(REFERENCES.glob("*/manifest.json"))]
    # A study under a name of the user's own is checked against the reference that is most like it.
    references = [path for path in references if path.name == folder.name] or references
    results = {reference.name: compare(folder, reference) for reference in references}
    name = max(results, key=lambda name: results[name].compared_rows, default=None)
    if name is None:
        raise SystemExit("Nothing was verified, because results/reference holds no study.")
    result = results[name]
    for line in result.left_out:
        print(f"Left out: {line}.", file=sys.stderr)
    for line in result.differences:
        print(f"Differs: {line}.", file=sys.stderr)
    if not result.compared_rows:
        raise SystemExit("Nothing was verified, because no reference has these settings.")
    rows = f"{result.compared_rows:,} rows of errors.csv"
    if result.differences:
        raise SystemExit(f"This run differs from the reference {name!r}, on comparing {rows}.")
    print(f"This run agrees with the reference {name!r} in all {rows} compared.", file=sys.stderr)
