"""Labelled rows, as the measurements pass them to the estimator."""

from typing import NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array

from ..sampling.trials import Condition, Row, Trial


class Rows(NamedTuple):
    rows: Array
    labels: Array

    def part(self, index: Array) -> "Rows":
        return Rows(self.rows[index], self.labels[index])


def by_site(tests: list[Condition]) -> dict[str, Rows]:
    """Return each site's test rows, with those that equal a training row left in."""
    return {test.facts["test_site"]: Rows(test.rows, test.labels) for test in tests}


def names_of(trial: Trial) -> Row:
    return {name: trial.facts[name] for name in ("per_class", "trial", "site")}


def set_aside(test: Rows, counts: tuple[int, int], least_left: int) -> tuple[Rows, Rows] | None:
    """Return the first so many rows of each class and the rest, or None if too few are left."""
    if (np.bincount(test.labels, minlength=2) < np.add(counts, least_left)).any():
        return None
    aside = np.zeros(len(test.labels), bool)
    for k, count in enumerate(counts):
        aside[np.flatnonzero(test.labels == k)[:count]] = True
    return test.part(aside), test.part(~aside)
