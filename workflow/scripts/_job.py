"""What every script shares: the checkout's code, the log, and a record of what made the outputs."""

import gc
import json
import logging
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

CHECKOUT = Path(__file__).resolve().parents[2]
# The inputs that only make a job run again after a change.
PLANNING = ("design", "output_list", "refusal")
PROGRESS_SECONDS = 60

# Use the checkout's code whatever else is installed, since the keys are of these files.
sys.path[:0] = [str(CHECKOUT / "src"), str(CHECKOUT / "workflow")]
# Imports are most of a short job, and collecting garbage among their objects is much of that.
gc.set_threshold(100_000)

Item = TypeVar("Item")
logger = logging.getLogger("study")


def _log_to(path: str) -> None:
    log = logging.FileHandler(path, "w", encoding="utf-8")
    logging.basicConfig(format="%(message)s", handlers=[log, logging.StreamHandler()])
    logger.setLevel(logging.INFO)
    # Warnings go to the log alone, since those of thousands of fits would bury the screen.
    logging.captureWarnings(True)
    logging.getLogger("py.warnings").addHandler(log)
    logging.getLogger("py.warnings").propagate = False


@contextmanager
def running(snakemake: Any) -> Iterator[Any]:
    """Yield the job's params. Its work is done within the block."""
    _log_to(snakemake.log[0])
    try:
        yield snakemake.params
        if job := snakemake.params.get("job"):
            _refuse_other_code(job)
    except (SystemExit, Exception) as error:
        logger.error(error, exc_info=not isinstance(error, SystemExit))
        raise SystemExit(1) from None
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
            logger.info(f"{label}: {number} trials done")
            last = time.monotonic()
        yield trial


def _refuse_other_code(job: dict[str, Any]) -> None:
    """Fail if the job may have run code that its key does not stand for."""
    from study.provenance.code import code_of_rule
    from study.provenance.content import sha256

    is_edited = any(sha256(path) != digest for path, digest in job["own_files"].items())
    if is_edited or code_of_rule(job["rule"]) != job["code"]:
        raise SystemExit("This job's code has changed since the run began. Run again.")
