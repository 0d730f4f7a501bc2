"""Making finished results the reference, and renewing the manual's tables and figures from it."""

import json
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..committed import CHECKOUT, REFERENCES
from ..machine import machine, versions
from ..store import write_csv, write_json
from . import manual
from .tables import SUMMARY_TABLES, as_kept, trial_table

KEPT_WHOLE = (*SUMMARY_TABLES, "claims", "claim_readings", "settings", "findings")
KEPT_WHOLE += ("by_site", "changes", "by_change")


def publish_study(name: str, manifest_path: str, outputs: list[str], cost: str) -> None:
    """Keep the small tables among ``outputs``, which are all that the config asks for.

    With them, `reuse` and the notebooks can draw every figure again.
    """
    study = Path(manifest_path).parent
    paths = list(map(Path, outputs))
    with _replacing_reference(name, [path for path in paths if path.suffix == ".png"]) as target:
        manifest = _without_local_paths(json.loads(Path(manifest_path).read_text()))
        (target / "manifest.json").write_text(json.dumps(manifest, indent=1) + "\n")
        for path in paths:
            top, *rest = path.relative_to(study).parts
            kept = target.joinpath(*rest)
            is_tidy = top == "tables" and len(rest) == 1 and path.suffix == ".csv"
            if is_tidy and trial_table(path.stem):
                write_csv(str(kept), as_kept(study, path.stem))
            elif (
                (is_tidy and (path.stem in KEPT_WHOLE or path.stem.startswith("sweep_")))
                or (top == "tables" and (path.suffix == ".md" or rest[0] == "theory"))
                or top == "work"
            ):
                kept.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, kept)
        (target / "table_cost.md").write_text(cost, encoding="utf-8")


def publish_tables(name: str, config: dict[str, Any], tables: list[str], figure: str) -> None:
    """Keep the tables of the audit or the benchmarks, which have no test errors to verify."""
    with _replacing_reference(name, [Path(figure)]) as target:
        for table in map(Path, tables):
            shutil.copyfile(table, target / table.name)
        setup = {"config": config, "versions": versions(), "hardware": machine()}
        write_json(str(target / "setup.json"), setup, indent=1)


@contextmanager
def _replacing_reference(name: str, figures: Sequence[Path]) -> Iterator[Path]:
    """Yield an empty folder, which becomes the reference only if the block ends without error."""
    REFERENCES.mkdir(parents=True, exist_ok=True)
    target = REFERENCES / name
    with tempfile.TemporaryDirectory(prefix=".", dir=REFERENCES.parent) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        new.mkdir()
        yield new
        if lacking := [x for x in manual.tables_shown(name) if not (new / x).exists()]:
            raise SystemExit(f"The manual shows {', '.join(lacking)}, which this study lacks.")
        try:
            if target.exists():
                target.rename(old)
            new.rename(target)
        finally:
            if old.exists() and not target.exists():
                old.rename(target)
    manual.renew(name, figures)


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
