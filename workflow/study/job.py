"""Running one Snakemake job as a step of the study."""

import json
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO, TypeVar

WORKFLOW = Path(__file__).resolve().parents[1]
OUR_FOLDERS = (WORKFLOW, WORKFLOW.parent / "src")
PROGRESS_SECONDS = 60

Item = TypeVar("Item")


@dataclass
class Job:
    """What a step is given. The inputs and outputs are paths, by their names in the rule."""

    settings: dict[str, Any]
    inputs: dict[str, Any]
    outputs: dict[str, Any]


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


def with_progress(trials: Iterable[Item], label: str) -> Iterator[Item]:
    """Yield the trials, and say now and then how far a long job has come."""
    last = time.monotonic()
    for number, trial in enumerate(trials):
        if time.monotonic() - last > PROGRESS_SECONDS:
            print(f"{label}: {number} trials done", file=sys.stderr)
            last = time.monotonic()
        yield trial


def run(snakemake: Any) -> None:
    """Call ``study.steps.<step>.run`` for the step that the job's settings name."""
    log = Path(snakemake.log[0]).open("w", encoding="utf-8")  # noqa: SIM115
    sys.stderr = Tee(log)

    def log_warning(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        # Thousands of fits would bury the screen.
        print(f"{category.__name__}: {message}", file=log, flush=True)

    warnings.showwarning = log_warning
    settings = json.loads(snakemake.params.settings)
    if untracked := snakemake.params.get("untracked"):
        settings |= vars(untracked)
    step = import_module(f"study.steps.{settings['step']}")
    step.run(Job(settings, dict(snakemake.input), dict(snakemake.output)))
    if "modules" in settings:
        refuse_uncovered_modules(settings["modules"].split())


def refuse_uncovered_modules(covered: list[str]) -> None:
    """Fail if the job ran code that its fingerprint lacks, since an edit would go unnoticed."""
    folders = tuple(f"{folder}/" for folder in OUR_FOLDERS)
    uncovered = []
    for name, module in list(sys.modules.items()):
        # Asking a lazy module for an attribute could make it import more.
        file = getattr(module, "__dict__", {}).get("__file__") or ""
        if file.startswith(folders) and name not in (*covered, "__main__", "__mp_main__"):
            uncovered.append(name)
    if uncovered:
        raise SystemExit(
            f"This job loaded {', '.join(uncovered)} by a computed name, so an edit there would "
            "not run it again. Import it in the usual way, or list it in the method's `loads`."
        )
