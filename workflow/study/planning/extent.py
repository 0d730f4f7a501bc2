"""Which trials of a data set a method is wanted on, and under which further conditions."""

import math
from typing import Any

from ..config.entries import Entry
from ..provenance.content import key_of
from .blocks import TrialKey
from .plan import DatasetPlan

FLIPPED = "flipped"


def is_wanted(dataset: DatasetPlan, entry: Entry, trial: TrialKey) -> bool:
    sizes = entry.comparison.sizes
    has_size = sizes is None or trial.size in (*sizes, dataset.largest_size)
    has_labels = not trial.flip or entry.comparison.flipped_labels
    return has_size and has_labels and trial.number < (entry.trials or math.inf)


def wanted_trials(dataset: DatasetPlan, entry: Entry) -> list[TrialKey]:
    trials = (trial for block in dataset.blocks.values() for trial in block)
    return [trial for trial in trials if is_wanted(dataset, entry, trial)]


def conditions_on(dataset: DatasetPlan, entry: Entry, trial: TrialKey) -> list[str]:
    """Return the conditions under which a wanted trial's detector is tested further."""
    if trial.flip or trial.size != dataset.largest_size:
        return []
    return [
        condition
        for condition in dataset.conditions
        if condition in dataset.conditions_of(entry)
        and trial.number < (dataset.tested_trials(condition, entry) or math.inf)
    ]


def extent(dataset: DatasetPlan, entry: Entry) -> dict[str, dict[str, int]]:
    """Count an entry's trials of each kind at each size. They are always the first so many.

    The kinds are "clean", "flipped", and each condition.
    """
    counts: dict[str, dict[str, int]] = {}
    for trial in wanted_trials(dataset, entry):
        for kind in kinds_of(dataset, entry, trial):
            by_size = counts.setdefault(kind, {})
            by_size[str(trial.size)] = by_size.get(str(trial.size), 0) + 1
    return counts


def kinds_of(dataset: DatasetPlan, entry: Entry, trial: TrialKey) -> list[str]:
    return [FLIPPED] if trial.flip else ["clean", *conditions_on(dataset, entry, trial)]


def kind_signatures(dataset: DatasetPlan) -> dict[str, Any]:
    """Return what each kind of trial depends on, beside the settings of its data set and method."""
    found: dict[str, Any] = {"clean": ""}
    found |= {name: key_of(dataset.condition_options(name)) for name in dataset.conditions}
    if "drift" in dataset.conditions:
        found[FLIPPED] = dataset.config["drift"]["flip"]
    return found
