"""Fresh draws from the clouds of a fitted detector, a bounded number at a time."""

from collections.abc import Iterator
from numbers import Integral

import numpy as np
from tqdm import tqdm

from ..arrays import Array
from ..core.detector import Detector
from ..features.feature_map import chunk_rows

# By default each hypothesis gets about this many draws, and fewer in many dimensions.
DEFAULT_DRAWS = 100_000
DEFAULT_ENTRIES = 25_000_000
MAX_DRAWS = 10**9


def draws_per_cloud(detector: Detector, k: int, draws: int | None) -> int:
    n, dimension = detector.samples[k].shape
    if draws is None:
        return max(min(DEFAULT_DRAWS, DEFAULT_ENTRIES // dimension) // n, 2)
    if not isinstance(draws, Integral) or not 1 <= draws <= MAX_DRAWS // n:
        raise ValueError(
            f"draws must be a whole number from 1 to {MAX_DRAWS // n:,}, not {draws!r}"
        )
    return draws


def fresh_draws(
    detector: Detector, k: int, draws: int, random: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """Yield blocks of (cloud numbers, points), ``draws`` points for each cloud in turn."""
    sample = detector.samples[k]
    total = len(sample) * draws
    step = 4 * chunk_rows(sample.shape[1])
    for start in tqdm(
        range(0, total, step), f"drawing H{k + 1}", delay=5, disable=None, leave=False
    ):
        clouds = np.arange(start, min(start + step, total)) // draws
        noise = random.standard_normal((len(clouds), sample.shape[1]))
        yield clouds, sample[clouds] + np.sqrt(detector.epsilon[k]) * noise
