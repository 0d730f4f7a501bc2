"""Making a finished study the reference, and renewing the manual's tables and figures from it."""

import json
import shutil
from pathlib import Path
from typing import Any

from ..job import Job
from ..rates import RATES
from ..reference import CHECKOUT, emptied_reference, manual
from ..reference.comparison import KEYS
from ..store import read_csv, write_csv

TIDY_TABLES = ("claims", "summary", "differences", "comparison", "drift_summary")


def run(job: Job) -> None:
    folder = Path(job.inputs["manifest"]).parent
    target = emptied_reference(folder.name)
    manifest = _without_local_paths(json.loads((folder / "manifest.json").read_text()))
    (target / "manifest.json").write_text(json.dumps(manifest, indent=1) + "\n")

    errors = read_csv(folder / "tables/errors.csv")
    if manifest["config"]["protocol"] != "paper":
        # With a row for every condition, the whole table would take several megabytes.
        errors = errors[[*(key for key in KEYS if key in errors), *RATES]].round(4)
    write_csv(str(target / "errors.csv"), errors)
    tidy = [folder / f"tables/{name}.csv" for name in TIDY_TABLES]
    for path in [*filter(Path.exists, tidy), *folder.glob("tables/table*.md")]:
        shutil.copyfile(path, target / path.name)

    manual.renew(folder.name, list(folder.glob("figures/*.png")))


def _without_local_paths(value: Any) -> Any:
    """Write each absolute path as it is within the checkout, or else as its last part alone."""
    if isinstance(value, dict):
        return {_without_local_paths(key): _without_local_paths(x) for key, x in value.items()}
    if isinstance(value, list):
        return [_without_local_paths(item) for item in value]
    if not isinstance(value, str) or not Path(value).is_absolute():
        return value
    path = Path(value)
    return str(path.relative_to(CHECKOUT)) if path.is_relative_to(CHECKOUT) else path.name
