"""Timing the final fits of several methods back to back, so that their times can be compared."""

from collections.abc import Iterator, Sequence

from ..methods.base import Options
from ..sampling.trials import Row, Trial
from ..tuning.refit import Rules, refit
from ..tuning.tasks import Task, rounds


def _seconds(task: Task, trial: Trial, point: Options) -> float | None:
    fitted = refit(task.search(trial), task.estimator, [point], [], Rules(threshold="own"))
    return fitted.model.fit_seconds


def timed_rows(tasks: Sequence[Task], choices: Sequence[list[Row]]) -> Iterator[Row]:
    """Yield a row for each trial and task. ``choices`` has the points that each task chose."""
    points = {
        (task, row["name"]): row["point"]
        for task, rows in zip(tasks, choices, strict=True)
        for row in rows
    }
    cold = set(tasks)
    for number, work in enumerate(rounds(tasks)):
        # A fit is quicker after a like one, so no method always follows the same other.
        for task, trial in work[:: -1 if number % 2 else 1]:
            if (point := points.get((task, trial.name))) is None:
                continue
            if task in cold:
                # This untimed fit pays for the lazy imports.
                _seconds(task, trial, point)
                cold.remove(task)
            names = {"method": task.method, "key": trial.key}
            yield names | {"seconds": _seconds(task, trial, point)}
