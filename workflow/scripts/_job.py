"""What every script shares: the checkout's code, the log, and a record of what made the outputs."""

import gc
import json
import os
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO, TypeVar

CHECKOUT = Path(__file__).resolve().parents[2]
OUR_FOLDERS = (str(CHECKOUT / "src"), str(CHECKOUT / "workflow"))
PROGRESS_SECONDS = 60

# Use the checkout's code whatever else is installed, since the fingerprints are of these files.
sys.path[:0] = OUR_FOLDERS
# Imports are most of a short job, and collecting garbage among their objects is much of that.
gc.set_threshold(100_000)

Item = TypeVar("Item")


class Tee:
    """Standard error, copied to the log, since progress and a failure belong on the screen too."""

    def __init__(self, log: TextIO) -> None:
        self._log = log
        self._screen = sys.stderr

    def write(self, text: str) -> int:
        self._log.write(text)
        self._log.flush()
        return self._screen.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._screen, name)


@contextmanager
def running(snakemake: Any) -> Iterator[Any]:
    """Yield the job's params. Its work is done within the block."""
    log = Path(snakemake.log[0]).open("w", encoding="utf-8")  # noqa: SIM115
    sys.stderr = Tee(log)

    def log_warning(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        # Thousands of fits would bury the screen.
        print(f"{category.__name__}: {message}", file=log, flush=True)

    warnings.showwarning = log_warning
    yield snakemake.params
    if provenance := snakemake.params.get("provenance"):
        _refuse_other_code(provenance)
    if record := snakemake.output.get("record"):
        from study.provenance.records import write_record

        write_record(record, provenance.key, snakemake.output)
    if provenance:
        print(_cost_line(snakemake, provenance), file=log, flush=True)
    # This spares Python a last collection as it exits.
    gc.freeze()


def _cost_line(snakemake: Any, provenance: Any) -> str:
    """Return the log's last line. Snakemake's own benchmark samples the time, and misses much."""
    times = os.times()
    cost = {
        "processor_seconds": round(sum(times[:4]), 2),
        "rule": provenance.script,
        "dataset": snakemake.wildcards.get("dataset", ""),
        "method": snakemake.wildcards.get("method", ""),
        "key": provenance.key,
        "needs": provenance.needs,
    }
    return f"\nCost: {json.dumps(cost)}"


def with_progress(trials: Iterable[Item], snakemake: Any) -> Iterator[Item]:
    """Yield the trials, and say now and then how far a long job has come."""
    label = f"{snakemake.rule} {snakemake.wildcards.dataset} {snakemake.wildcards.method}"
    last = time.monotonic()
    for number, trial in enumerate(trials):
        if time.monotonic() - last > PROGRESS_SECONDS:
            print(f"{label}: {number} trials done", file=sys.stderr)
            last = time.monotonic()
        yield trial


def _refuse_other_code(provenance: Any) -> None:
    """Fail if the job ran code that its key does not stand for."""
    folders = tuple(folder + os.sep for folder in OUR_FOLDERS)
    files = {}
    for name, module in list(sys.modules.items()):
        # Asking a lazy module for an attribute could make it import more.
        file = getattr(module, "__dict__", {}).get("__file__") or ""
        if file.startswith(folders):
            files[name] = file
    if uncovered := files.keys() - {*provenance.modules, "__main__", "__mp_main__", __name__}:
        raise SystemExit(
            f"This job loaded {', '.join(sorted(uncovered))} by a computed name, so an edit there "
            "would not run it again. Import it as usual, or list it in the method's `loads`."
        )
    if any(os.path.getmtime(file) > provenance.planned_at for file in files.values()):
        from study.provenance.fingerprint import fingerprint

        if fingerprint(frozenset(provenance.modules)) != provenance.code:
            raise SystemExit("This job's code has changed since the run began. Run again.")
