"""Timing the final fits of several methods back to back, so that their times can be compared."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..methods.base import Options
from ..sampling.trials import Row, Trial
from ..tuning.estimators import Estimator, without_input_checks
from ..tuning.refit import Rules, refit
from ..tuning.search import Folds, Form, Search


class Chosen(NamedTuple):
    """A method, with the grid point that it chose in each trial, by the trial's name."""

    estimator: Estimator
    form: Form
    folds: Folds
    points: dict[str, Options]

    def seconds(self, trial: Trial) -> float | None:
        search = Search.of(trial, self.form, self.folds)
        point = self.points[trial.name]
        return refit(search, self.estimator, [point], [], Rules(threshold="own")).model.fit_seconds


def timed_rows(trials: Iterable[Trial], methods: dict[str, Chosen]) -> Iterator[Row]:
    """Yield a row for each trial and each method that ran on it."""
    cold = set(methods)
    with without_input_checks():
        for number, trial in enumerate(trials):
            names = [name for name in methods if trial.name in methods[name].points]
            # A fit is quicker after a like one, so no method always follows the same other.
            for name in names[:: -1 if number % 2 else 1]:
                if name in cold:
                    # This untimed fit pays for the lazy imports.
                    methods[name].seconds(trial)
                    cold.remove(name)
                yield {"key": trial.key, "method": name, "seconds": methods[name].seconds(trial)}
