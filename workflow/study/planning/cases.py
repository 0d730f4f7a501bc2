"""A case: one method on one data set, with any settings replaced.

A reading of the paper is such a case, and so are a fit on flipped labels and a point of a sweep.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..config import sweeps
from ..config.entries import Entry
from .plan import DatasetPlan, StudyPlan


@dataclass(frozen=True, eq=False)
class Case:
    dataset: DatasetPlan
    entry: Entry
    # The number of trials at each training size. They are always the first so many.
    trials: dict[int, int]
    # The tidy table that gets its errors, and its columns there beside the data set and the method.
    table: str = "errors"
    labels: dict[str, Any] = field(default_factory=dict)
    # The share of the training labels that are flipped.
    flip: float = 0.0

    @property
    def is_swept(self) -> bool:
        return self.table.startswith("sweep_")

    @property
    def conditions(self) -> dict[str, int]:
        """In how many trials of the largest size its detectors meet each further condition."""
        if self.table != "errors":
            return {}
        count = self.trials[self.dataset.largest_size]
        return {
            condition: min(count, self.dataset.tested_trials(condition, self.entry) or count)
            for condition in self.dataset.conditions_of(self.entry)
            if self.dataset.is_enabled(condition)
        }


def cases(plan: StudyPlan) -> Iterator[Case]:
    """Yield all that the config asks for, in the order of the tables."""
    for dataset in plan.datasets.values():
        for entry in dataset.entries.values():
            yield from own_cases(dataset, entry)
        for name, reading in dataset.readings.items():
            for entry in reading.entries.values():
                if dataset.is_judged_under(reading, entry.name):
                    yield under_reading(name, reading, entry)
    for sweep in plan.config["sweeps"].values():
        for name in sweep["datasets"]:
            yield from _swept(plan.all_datasets[name], sweep)


def _swept(dataset: DatasetPlan, sweep: dict[str, Any]) -> Iterator[Case]:
    """Yield each method at each point. One that a point does not change has the same job at all."""
    config = dataset.config
    owners = {x: sweeps.owners_of(config, sweep, dataset.name, x) for x in sweep["vary"]}
    for method in sweeps.methods_on(config, sweep, dataset.name):
        for point in sweeps.points_of(sweep):
            of_data = {x: value for x, value in point.items() if not owners[x]}
            of_method = {x: value for x, value in point.items() if method in owners[x]}
            data = dataset.replaced(sweeps.in_the_data(dataset.data, of_data, dataset.largest_size))
            entry = sweeps.held(dataset.entry(method), of_method)
            labels = {x: y if isinstance(y, int | float) else str(y) for x, y in point.items()}
            yield Case(data, entry, trials_of(data, entry), f"sweep_{sweep['name']}", labels)


def trials_of(dataset: DatasetPlan, entry: Entry, most: int | None = None) -> dict[int, int]:
    sizes = entry.comparison.sizes
    limit = min(entry.trials or math.inf, most or math.inf)
    return {
        size: int(min(count, limit))
        for size, count in dataset.trial_counts.items()
        if sizes is None or size in (*sizes, dataset.largest_size)
    }


def own_cases(dataset: DatasetPlan, entry: Entry) -> Iterator[Case]:
    """Yield the case in which nothing is replaced, and any on flipped labels."""
    clean = Case(dataset, entry, trials_of(dataset, entry))
    yield clean
    flip = dataset.config["drift"]["flip"]
    if flip and "drift" in clean.conditions and entry.comparison.flipped_labels:
        trials = trials_of(dataset, entry, dataset.data.get("drift_trials"))
        yield Case(dataset, entry, trials, "drift", {"drift": "flip"}, flip)


def under_reading(name: str, reading: DatasetPlan, entry: Entry) -> Case:
    trials = trials_of(reading, entry, reading.data.get("reading_trials"))
    return Case(reading, entry, trials, "readings", {"reading": name})
