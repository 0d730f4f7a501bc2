"""Noticing columns that matter, and that are blank far more often than they were in training."""

from collections.abc import Sequence

import numpy as np
from scipy.special import bdtrc

from ..arrays import Array
from ..findings import Finding, InputWarning, option
from ..fitting.model import Model
from ..text import shown
from .explanation import weights

# The least rise in a column's share of blanks, and the chance of it under the training share.
LEAST_RISE = 0.25
BY_CHANCE = 0.001
# Together, such columns must hold this share of the detector's weight.
LEAST_WEIGHT = 0.05
LISTED = 5


def unmeasured(model: Model, names: Sequence[str], blanks: Array, count: int) -> list[Finding]:
    """``blanks`` counts the blank cells of each encoded column, in ``count`` new rows."""
    shares = blanks / max(count, 1)
    if shares.max() < LEAST_RISE:
        return []
    training = np.isnan(model.origin.sample.rows)
    usual = training.mean(axis=0)
    chances = bdtrc(blanks - 1, count, (training.sum(axis=0) + 1) / (len(training) + 2))
    risen = np.flatnonzero((shares >= usual + LEAST_RISE) & (chances < BY_CHANCE))
    if not len(risen):
        return []
    sources = model.filling.sources
    risen = risen[np.unique(sources[risen], return_index=True)[1]]
    weight = weights(model).shares[sources]
    if weight[risen].sum() < LEAST_WEIGHT:
        return []
    named = sorted(risen[weight[risen] > 0].tolist(), key=lambda column: -weight[column])
    parts = [
        f"{shown(names[i])} is blank in {shares[i]:.0%} of these rows, against {usual[i]:.0%} in "
        f"training, and has {weight[i]:.0%} of the detector's weight"
        for i in named[:LISTED]
    ]
    if named[LISTED:]:
        parts.append(f"so are {len(named) - LISTED:,} more columns")
    message = (
        f"{'; '.join(parts)}. Every blank gets the same value, so errors may be far above their "
        f"bounds. If they are not measured here, fit again without them, by {option('ignore')}"
    )
    return [InputWarning(message, [names[i] for i in named])]
