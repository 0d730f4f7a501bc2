"""What every script shares: the checkout's code, the log, and a record of what made the outputs."""

import gc
import json
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO, TypeVar

CHECKOUT = Path(__file__).resolve().parents[2]
# The inputs that only make a job run again after a change.
PLANNING = ("design", "output_list", "refusal")
PROGRESS_SECONDS = 60

# Use the checkout's code whatever else is installed, since the keys are of these files.
sys.path[:0] = [str(CHECKOUT / "src"), str(CHECKOUT / "workflow")]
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
    if job := snakemake.params.get("job"):
        _refuse_other_code(job)
    if path := snakemake.output.get("record"):
        from study.provenance.records import record

        Path(path).write_text(json.dumps(record()))
    # This spares Python a last collection as it exits.
    gc.freeze()


def with_progress(trials: Iterable[Item], snakemake: Any) -> Iterator[Item]:
    """Yield the trials, and say now and then how far a long job has come."""
    label = f"{snakemake.rule} {snakemake.wildcards.dataset} {snakemake.wildcards.method}"
    last = time.monotonic()
    for number, trial in enumerate(trials):
        if time.monotonic() - last > PROGRESS_SECONDS:
            print(f"{label}: {number} trials done", file=sys.stderr)
            last = time.monotonic()
        yield trial


def _refuse_other_code(job: dict[str, Any]) -> None:
    """Fail if the job may have run code that its key does not stand for."""
    from study.provenance.code import code_of_rule
    from study.provenance.content import sha256

    is_edited = any(sha256(path) != digest for path, digest in job["own_files"].items())
    if is_edited or code_of_rule(job["rule"]) != job["code"]:
        raise SystemExit("This job's code has changed since the run began. Run again.")
