"""A task: one case on the trials of one block, as the row of its job describes it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..methods.base import Options
from ..provenance.content import key_of
from ..sampling.trials import Sample, Trial
from .estimators import Estimator
from .refit import Rules
from .search import Folds, Form, Search

# A fit on fewer numbers than this is short enough for lazy imports to spoil its time.
WARM_UP_ENTRIES = 10_000


class Task:
    """``study.planning.jobs`` writes the rows. A rule's tasks have only the keys that it needs."""

    def __init__(self, row: dict[str, Any], sample: Sample) -> None:
        self.row = row
        self.sample = sample
        self.method: str = row.get("method", "")
        self.form = Form(**row["form"])
        self.folds = Folds(**row["folds"])
        self.counts: dict[int, int] = dict(row["trials"])

    @cached_property
    def estimator(self) -> Estimator:
        return Estimator.load(**self.row["estimator"])

    @property
    def points(self) -> list[Options]:
        return self.row["points"]

    @property
    def rules(self) -> Rules:
        return Rules(**self.row["rules"])

    def trials_at(self, size: int, number: int) -> Iterator[Trial]:
        for trial in self.sample.at(size, number) if number < self.counts.get(size, 0) else ():
            trial = replace(trial, scaling=self.row["scaling"] or trial.scaling)
            yield trial.flipped(self.row["flip"]) if self.row["flip"] else trial

    def search(self, trial: Trial) -> Search:
        return Search.of(trial, self.form, self.folds)

    def name_of(self, trial: Trial, *details: Any) -> str:
        """Return the name under which jobs pass on what they found in one trial of these rows."""
        rows = [self.row[name] for name in ("sample", "scaling", "flip")]
        return f"{trial.name}/{key_of([rows, *details])}"

    def needs_a_warm_up(self, trial: Trial) -> bool:
        """Return whether a job should start with an untimed fit, which pays for lazy imports."""
        return self.estimator.is_users or trial.rows.size < WARM_UP_ENTRIES


def tasks_of(row: dict[str, Any], train: Sequence[str], test: Sequence[str] = ()) -> list[Task]:
    """Return a job's tasks. The paths of each sample's files hold its key."""

    def path_of(key: str, paths: Sequence[str]) -> str | None:
        return next((path for path in paths if f".{key}/" in path), None)

    keys = {task["sample"] for task in row["tasks"]}
    samples = {key: Sample(str(path_of(key, train)), path_of(key, test)) for key in keys}
    return [Task(task, samples[task["sample"]]) for task in row["tasks"]]


def rounds(tasks: Sequence[Task]) -> Iterator[list[tuple[Task, Trial]]]:
    """Yield the tasks' work trial by trial, so that they can share it and memory stays flat."""
    keys = {(size, x) for task in tasks for size, n in task.counts.items() for x in range(n)}
    for key in sorted(keys):
        if work := [(task, trial) for task in tasks for trial in task.trials_at(*key)]:
            yield work
