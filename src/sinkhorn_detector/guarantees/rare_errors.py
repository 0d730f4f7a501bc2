"""Estimating error probabilities far below 1 / draws, by multilevel splitting.

Each cloud has a set of particles. At each level the quarter with the worst scores is kept, copied,
and moved about without scoring better than the level. These are estimates, not bounds.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..arrays import Array
from ..core.detector import Detector

PARTICLES = 64
SURVIVORS = 16
# Reaches probabilities of 4 ** -60, about exp(-83).
MAX_LEVELS = 60
MOVES = 5
# Entries of the input space in all particles together; beyond it nothing is estimated.
MAX_ENTRIES = 2_000_000
MAX_CLOUDS = 300


def step_within(
    points: Array, centres: Array, spread: float, stride: Array | float, random: np.random.Generator
) -> Array:
    """Return a Crank-Nicolson proposal, which leaves N(centre, spread^2 I) unchanged."""
    noise = stride * spread * random.standard_normal(points.shape)
    return centres + np.sqrt(1 - stride**2) * (points - centres) + noise


def find_rare_errors(
    detector: Detector,
    k: int,
    clouds: Array,
    matters: Callable[[float], bool],
    random: np.random.Generator,
) -> Iterator[tuple[int, float, Array]]:
    """Search the clouds for errors that plain draws would miss.

    For each cloud that has some, it yields the cloud's number, the log probability of its errors,
    and some of those errors.

    Rarer errors are sought only while the log probability that was reached ``matters``.
    """
    centres = detector.samples[k][clouds, None]
    spread = np.sqrt(detector.epsilon[k])
    if not 0 < len(clouds) <= MAX_CLOUDS or centres.size * PARTICLES > MAX_ENTRIES:
        return

    def signed(particles: Array) -> Array:
        scores = detector.feature_map.score(
            particles.reshape(-1, particles.shape[2]), detector.theta
        )
        return (1 - 2 * k) * scores.reshape(particles.shape[:2])

    points = centres + spread * random.standard_normal((len(clouds), PARTICLES, centres.shape[2]))
    scores = signed(points)
    stride = np.full((len(clouds), 1, 1), 0.6)
    for level in range(MAX_LEVELS):
        reached = level * np.log(SURVIVORS / PARTICLES)
        done = (scores < 0).sum(axis=1) >= SURVIVORS
        for i in np.flatnonzero(done):
            wrong = scores[i] < 0
            yield int(clouds[i]), float(reached + np.log(wrong.mean())), points[i, wrong]
        if done.all() or not matters(reached):
            return
        clouds, centres, points, scores, stride = (
            values[~done] for values in (clouds, centres, points, scores, stride)
        )
        order = scores.argsort(axis=1)
        rows = np.arange(len(clouds))[:, None]
        ceiling = scores[rows, order[:, SURVIVORS, None]]
        parents = np.tile(order[:, :SURVIVORS], PARTICLES // SURVIVORS)
        points = points[rows, parents]
        scores = scores[rows, parents]
        for _ in range(MOVES):
            proposal = step_within(points, centres, spread, stride, random)
            proposed = signed(proposal)
            accepted = proposed < ceiling
            points[accepted] = proposal[accepted]
            scores[accepted] = proposed[accepted]
            stride = np.minimum(stride * np.exp(accepted.mean(axis=1) - 0.4)[:, None, None], 1)
