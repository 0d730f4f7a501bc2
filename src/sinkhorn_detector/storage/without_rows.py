"""The detector as it is handed on: with no row, no id, and nothing that turns back into one."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..fitted import Fitted
from ..fitting.model import Adaptation, Cache, Calibration
from ..samples.sample import LEFT_OUT, Sample


def without_rows(fitted: Fitted) -> Fitted:
    model = fitted.model
    feature_map, theta = model.detector.feature_map.folded_into(model.detector.theta)
    nothing = np.empty((0, len(model.detector.units)))
    detector = replace(
        model.detector, feature_map=feature_map, theta=theta, samples=(nothing, nothing)
    )
    cache = model.cache
    bare = replace(
        model,
        detector=detector,
        solution=replace(model.solution, theta=theta),
        sample=_skeleton(model.sample),
        unplaced_ids=frozenset(),
        steps=(),
        cache=Cache(),
    )
    steps: list[Adaptation | Calibration] = []
    for step in model.steps:
        if isinstance(step, Adaptation):
            # Of the original, only its settings are kept.
            steps.append(
                Adaptation(replace(bare, chosen=step.origin.chosen), nothing, step.has_labels)
            )
        else:
            scores = step.scores[_by_class(step.sample)]
            steps.append(
                replace(
                    step, sample=_skeleton(step.sample), scores=scores, unplaced_ids=frozenset()
                )
            )
    cache = replace(
        cache,
        held_out=_in_order(cache.held_out, model.sample),
        declared_held_out=_in_order(cache.declared_held_out, model.sample),
        cloud_errors=_in_order(cache.cloud_errors, model.reference_sample),
    )
    handed_on = replace(bare, steps=tuple(steps), cache=cache)
    return Fitted(handed_on, fitted.classes, fitted.encoder, fitted.profile.statistics())


def _by_class(sample: Sample) -> Array:
    """Return an order that does not tell which line of a file had which class."""
    return np.argsort(sample.labels, kind="stable")


def _in_order(values: Array | None, sample: Sample) -> Array | None:
    return None if values is None else values[_by_class(sample)]


def _skeleton(sample: Sample) -> Sample:
    """Return what bounds need: each score's class, and which scores are of one subject."""
    order = _by_class(sample)
    labels = sample.labels[order]

    def renumbered(numbers: Array) -> Array:
        ranks = np.empty_like(numbers)
        for k in (0, 1):
            ranks[labels == k] = np.unique(numbers[labels == k], return_inverse=True)[1]
        return np.where(numbers == LEFT_OUT, LEFT_OUT, 2 * ranks + labels)

    subjects, clusters = (renumbered(x[order]) for x in (sample.subjects, sample.clusters))
    return Sample(np.empty((len(order), 0)), labels, subjects, clusters)
