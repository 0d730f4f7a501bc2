"""Points that are spread as the rows of each class are, and are none of them.

A kernel map needs its landmarks to score, so every saved detector holds them. Rows would give
their owners away.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from .base import inverse_root

# Mixtures of a few rows in many columns would span just those rows, so this share of their variance
# is independent noise. It is all of it for so few rows, and falls with their square from there.
NOISE_SHARE = 0.03
FEW_ROWS = 2
# No part of a class is smaller than this, since its mean can be told from its stand-ins.
SMALLEST_PART = 5


def stand_ins(
    groups: Sequence[Array], random: np.random.Generator, width: float, each: float = 1
) -> Array:
    """Draw from a normal fit to each group of rows, ``width`` times as wide.

    There are ``each`` points for a row, and at least one for a group.
    """
    spreads = np.vstack(groups).std(axis=0)
    drawn = []
    for rows in groups:
        mean = rows.mean(axis=0)
        shares = random.standard_normal((max(round(each * len(rows)), 1), len(rows)))
        mixed = shares @ (rows - mean) / np.sqrt(len(rows))
        noise = spreads * random.standard_normal(mixed.shape)
        share = np.clip((FEW_ROWS / len(rows)) ** 2, NOISE_SHARE, 1)
        drawn.append(mean + width * (np.sqrt(1 - share) * mixed + np.sqrt(share) * noise))
    return np.vstack(drawn)


def halves(groups: Sequence[Array]) -> list[Array]:
    """Cut each group across its main direction. Normal fits to the parts follow several modes."""
    parts = []
    for rows in groups:
        if len(rows) < 2 * SMALLEST_PART:
            parts.append(rows)
            continue
        centred = rows - rows.mean(axis=0)
        # Equal rows have no direction, and the sum over none is 0.
        places = inverse_root(centred @ centred.T, 1, floor=0).sum(axis=1)
        cut = np.clip(np.sum(places < 0), SMALLEST_PART, len(rows) - SMALLEST_PART)
        parts += np.split(rows[np.argsort(places, kind="stable")], [cut])
    return parts
