"""Which columns a detector leans on."""

import numpy as np

from ..arrays import Array
from ..fitting.model import Model, Stream
from ..samples.sample import capped

# Rows of each class, and the most cells that are scored in all.
MAX_ROWS = 100
MAX_CELLS = 50_000_000


def importances(model: Model) -> Array:
    """Return each column's share of the importance.

    A column's importance is how far the training rows' scores move when its cells are shuffled.

    A column of categories counts as one.
    """
    detector = model.detector
    sample = model.sample
    random = model.random(Stream.BOUNDS)
    widths = np.bincount(model.filling.sources)
    edges = np.cumsum([0, *widths])
    read = np.ones(len(detector.units), bool)
    if detector.feature_map.columns is not None:
        read = np.isin(np.arange(len(read)), detector.feature_map.columns)
    used = np.flatnonzero(np.add.reduceat(read, edges[:-1]))
    most = int(np.clip(MAX_CELLS // (2 * len(used) * len(read)), 5, MAX_ROWS))
    some = capped(np.arange(len(sample.rows)), sample.labels, most, random)
    rows = model.filling(sample.rows[some])
    scores = detector.decision(rows)
    others = random.permutation(rows)
    moves = np.zeros(len(widths))
    for column in used:
        encoded = slice(edges[column], edges[column + 1])
        shuffled = rows.copy()
        shuffled[:, encoded] = others[:, encoded]
        moves[column] = np.abs(detector.decision(shuffled) - scores).mean()
    return moves / (moves.sum() or 1.0)
