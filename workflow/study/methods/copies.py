"""Training on altered copies of the rows, as someone who knows the drift would."""

from dataclasses import replace

import numpy as np

from ..training import Training

# Each row is copied until there are about this many, and at least this often.
ROWS = 1000
LEAST_COPIES = 5


def noisy_copies(training: Training, level: float, random: np.random.Generator) -> Training:
    """Return the rows with noisy copies of them.

    The copies of a row form a group, so that no fold is scored on a row that it has seen.
    """
    index = np.repeat(np.arange(len(training.rows)), max(ROWS // len(training.rows), LEAST_COPIES))
    part = training.part(index)
    noise = level * training.rows.std(axis=0) * random.standard_normal(part.rows.shape)
    return replace(
        part, rows=part.rows + noise, groups=index if part.groups is None else part.groups
    )


def with_copies(
    training: Training, kind: str, noise: float, random: np.random.Generator
) -> Training:
    """Return the rows with the kind of copies that a method declares, if any."""
    if kind == "noisy":
        return noisy_copies(training, noise, random)
    return changed_copies(training) if kind == "camera" else training


def changed_copies(training: Training) -> Training:
    """Return each photograph under every change of the camera. Its copies keep its subject."""
    assert training.variants is not None
    count, changes, columns = training.variants.shape
    part = replace(training, variants=None).part(np.repeat(np.arange(count), changes))
    return replace(part, rows=training.variants.reshape(-1, columns))
