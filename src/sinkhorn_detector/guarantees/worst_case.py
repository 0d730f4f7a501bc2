"""The distribution in a Sinkhorn ball on which a detector errs most."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from ..arrays import Array
from ..core.detector import Detector
from ..core.risk import worst_case_probability
from .cover import cover
from .draws import draws_per_cloud, fresh_draws
from .rare_errors import find_rare_errors, step_within

# Draws of each outcome kept for each cloud, and the entries that all of them may take.
KEPT_DRAWS = 256
KEPT_ENTRIES = 10**7
MIXING_STEPS = 12
# Counting estimates a probability well enough from this many errors.
ENOUGH_ERRORS = 10
# The search for rare errors starts if the adversary could lift one that the draws missed to the
# first of these odds, and ends once those that are left would stay under the second.
VISIBLE_ODDS = 0.05
NEGLIGIBLE_ODDS = 1e-4


class WorstCaseDistribution:
    """Each training row's Gaussian cloud, with its misjudged part weighted up.

    With linear features it is exact. Otherwise each cloud's error probability is estimated from
    fresh draws, and by multilevel splitting where the adversary can afford errors too rare for
    them. A cloud in which neither finds an error stays as it is.

    Attributes
    ----------
    error : float
        The detector's error rate under this distribution.

    Examples
    --------
    >>> from sinkhorn_detector import SinkhornDetector
    >>> detector = SinkhornDetector(0.5, 0.1, features="linear")
    >>> worst = detector.fit([[0], [1], [4], [5]], [0, 0, 1, 1]).worst_case(0)
    >>> worst.sample(3, random_state=0).shape
    (3, 1)
    """

    def __init__(
        self,
        detector: Detector,
        k: int,
        draws: int | None,
        random: np.random.Generator,
        as_rows: Callable[[Any], ArrayLike] = np.asarray,
    ) -> None:
        self._as_rows = as_rows
        self._detector = detector
        self._k = k
        self._centres = detector.samples[k]
        self._spread = np.sqrt(detector.epsilon[k])
        self._linear = detector.linear_distances(k)
        budget = detector.budgets[k]
        self._kept: dict[tuple[int, bool], list[Array]] = {}
        if self._linear is None:
            log_wrong = self._estimate(draws_per_cloud(detector, k, draws), budget, random)
            with np.errstate(divide="ignore"):
                log_right = np.log(-np.expm1(log_wrong))
        else:
            log_wrong = log_ndtr(-self._linear[0])
            log_right = log_ndtr(self._linear[0])
        self.error, self._rates, _ = worst_case_probability(log_wrong, budget)
        with np.errstate(divide="ignore", invalid="ignore"):
            factors = np.array(
                [np.log1p(-self._rates) - log_right, np.log(self._rates) - log_wrong]
            )
        # Log factors on the right and the wrong part of each cloud.
        self._log_factors = np.where(np.isnan(factors), 0.0, factors)

    def _estimate(self, draws: int, budget: float, random: np.random.Generator) -> Array:
        errors = self._survey(draws, random)
        with np.errstate(divide="ignore"):
            log_wrong = np.log(errors / draws)
        rare = np.flatnonzero((errors < ENOUGH_ERRORS) & (errors < draws / 20))

        def matters(log_rate: float, least: float = NEGLIGIBLE_ODDS) -> bool:
            # The adversary multiplies a cloud's odds of an error by exp(tilt), which only falls
            # as more errors are found.
            return bool(log_rate + worst_case_probability(log_wrong, budget).tilt > np.log(least))

        if matters(-np.log(draws), VISIBLE_ODDS):
            found = find_rare_errors(self._detector, self._k, rare, matters, random)
            for cloud, log_rate, points in found:
                log_wrong[cloud] = log_rate
                self._kept[cloud, True] = list(points)
        if covered := cover(self._detector, self._k):
            # More accurate than either, but sampling needs draws of both outcomes.
            mixed = np.isfinite(log_wrong) & (log_wrong < 0)
            log_wrong[mixed] = covered.estimate[mixed]
        return log_wrong

    def _survey(self, draws: int, random: np.random.Generator) -> Array:
        errors = np.zeros(len(self._centres))
        room = int(np.clip(KEPT_ENTRIES // self._centres.size, 1, KEPT_DRAWS))
        for clouds, points in fresh_draws(self._detector, self._k, draws, random):
            wrong = self._detector.is_error(self._k, points)
            errors += np.bincount(clouds[wrong], minlength=len(errors))
            for cloud, outcome, point in zip(clouds.tolist(), wrong.tolist(), points, strict=True):
                kept = self._kept.setdefault((cloud, outcome), [])
                if len(kept) < room:
                    kept.append(point.copy())
        return errors

    def sample(self, n: int = 1, random_state: int | None = None) -> Array:
        """Draw rows from the distribution.

        Parameters
        ----------
        n : int, default 1
            The number of rows.
        random_state : int, optional
            The seed of the draws.

        Returns
        -------
        array of shape (n, d)
            The rows, in the units of the training data.
        """
        random = np.random.default_rng(random_state)
        clouds = random.integers(len(self._centres), size=n)
        wrong = random.random(n) < self._rates[clouds]
        centres = self._centres[clouds]
        if self._linear is None:
            return self._walk(clouds, wrong, random) * self._detector.units
        distances, normal = self._linear
        side = np.where(wrong, -1.0, 1.0)
        along = -side * ndtri_exp(np.log1p(-random.random(n)) + log_ndtr(side * distances[clouds]))
        noise = random.standard_normal(centres.shape)
        noise += np.outer(along - noise @ normal, normal)
        return (centres + self._spread * noise) * self._detector.units

    def _walk(self, clouds: Array, wrong: Array, random: np.random.Generator) -> Array:
        """Start from kept draws, and take Crank-Nicolson steps that keep each one's outcome.

        The steps leave the conditioned Gaussian unchanged; they only pull repeats apart.
        """
        centres = self._centres[clouds]
        points = np.empty_like(centres)
        for i, which in enumerate(zip(clouds.tolist(), wrong.tolist(), strict=True)):
            points[i] = self._kept[which][random.integers(len(self._kept[which]))]
        for stride in np.geomspace(1.0, 0.03, MIXING_STEPS):
            proposal = step_within(points, centres, self._spread, stride, random)
            accepted = self._detector.is_error(self._k, proposal) == wrong
            points[accepted] = proposal[accepted]
        return points

    def log_density(self, X: ArrayLike) -> Array:
        """Compute the log density. Use it in many dimensions, where the density underflows.

        Parameters
        ----------
        X : array of shape (n, d)
            The rows.

        Returns
        -------
        array of shape (n,)
            The log density at each row.
        """
        n, dimension = self._centres.shape
        rows = np.asarray(self._as_rows(X), dtype=float)
        if rows.ndim != 2 or rows.shape[1] != dimension or not np.isfinite(rows).all():
            raise ValueError(f"X must be finite and of shape (n, {dimension})")
        parts = []
        for points in np.array_split(rows / self._detector.units, len(rows) * n // 2**22 + 1):
            squares = cdist(points, self._centres, "sqeuclidean") / self._spread**2
            factors = self._log_factors[self._detector.is_error(self._k, points).astype(int)]
            parts.append(logsumexp(factors - squares / 2, axis=1))
        scale = np.log(np.sqrt(2 * np.pi) * self._spread * self._detector.units).sum()
        return np.concatenate(parts) - np.log(n) - scale

    def density(self, X: ArrayLike) -> Array:
        """Compute the density.

        Parameters
        ----------
        X : array of shape (n, d)
            The rows.

        Returns
        -------
        array of shape (n,)
            The density at each row.
        """
        return np.exp(self.log_density(X))
