"""Making finished results the reference, and renewing the manual's tables and figures from it."""

import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..machine import machine, versions
from ..provenance.cost import MissingLogs, cost_table
from ..rates import RATES
from ..store import read_csv, write_csv, write_json
from . import CHECKOUT, emptied_reference, manual
from .comparison import KEYS

TIDY_TABLES = ("claims", "summary", "differences", "comparison", "drift_summary")


def publish_study(name: str, manifest_path: str, errors_path: str, outputs: list[str]) -> None:
    """Keep the small tables among ``outputs``, which are all that the config asks for."""
    target = emptied_reference(name)
    manifest = _without_local_paths(json.loads(Path(manifest_path).read_text()))
    (target / "manifest.json").write_text(json.dumps(manifest, indent=1) + "\n")

    errors = read_csv(errors_path)
    if "condition" in errors:
        # With a row for every condition, the whole table would take several megabytes.
        errors = errors[[*(key for key in KEYS if key in errors), *RATES]].round(4)
    write_csv(str(target / "errors.csv"), errors)
    paths = list(map(Path, outputs))
    for path in paths:
        is_tidy = path.suffix == ".csv" and path.stem in TIDY_TABLES
        if path.parent.name == "tables" and (is_tidy or path.suffix == ".md"):
            shutil.copyfile(path, target / path.name)
    # The logs may be in a storage, or have been deleted.
    with suppress(MissingLogs):
        (target / "table_cost.md").write_text(
            cost_table(Path(manifest_path).parent), encoding="utf-8"
        )
    manual.renew(name, [path for path in paths if path.suffix == ".png"])


def publish_tables(name: str, config: dict[str, Any], tables: list[str], figure: str) -> None:
    """Keep the tables of the audit or the benchmarks, which have no test errors to verify."""
    target = emptied_reference(name)
    for table in map(Path, tables):
        shutil.copyfile(table, target / table.name)
    setup = {"config": config, "versions": versions(), "hardware": machine()}
    write_json(str(target / "setup.json"), setup, indent=1)
    manual.renew(name, [Path(figure)])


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
