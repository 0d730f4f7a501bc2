"""The sampled testing problem and its solution."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from .checks import positive_number, positive_pair

# A score times its hypothesis's sign is positive on the right side.
SIGNS = (1.0, -1.0)


class VacuousWarning(UserWarning):
    """The worst-case error is 1, so the optimisation problem prefers no detector to another."""


class Problem:
    """Minimise the larger worst-case error of ``T(x) = <theta, Phi(x)>`` over ``|theta| <= 1``.

    The detector accepts H1 when ``T >= 0``. A draw is an error unless its signed score (``T``
    under H1, ``-T`` under H2) is at least ``margin``. The adversary reweights the draws inside
    each cloud, with a mean KL divergence of at most ``radius / epsilon``.

    Parameters
    ----------
    features : pair of arrays of shape (n_k, m, D)
        Unsigned features of ``m`` draws around each of the ``n_k`` samples of hypothesis k.
        C-ordered float64 arrays are used without a copy.
    epsilon : float or pair of floats
        Entropic regularisation: the variance of the draws.
    radius : float or pair of floats
        The paper's rho-bar. Zero gives the plain mean over the draws.
    margin : float
        Without it ``theta = 0`` would have no risk.

    Examples
    --------
    >>> problem = Problem(([[[1.0], [2.0]]], [[[-1.0], [0.5]]]), epsilon=0.1, radius=0.0)
    >>> from sinkhorn_detector import worst_case_risk
    >>> worst_case_risk(problem, [1.0])
    (0.0, 0.5)
    """

    def __init__(
        self,
        features: Sequence[ArrayLike],
        epsilon: float | Sequence[float],
        radius: float | Sequence[float],
        margin: float = 0.01,
    ) -> None:
        if len(features) != 2:
            raise ValueError("features must be a pair of arrays, one for each hypothesis")
        self.features = (_clouds(features[0], "H1"), _clouds(features[1], "H2"))
        self.epsilon = positive_pair("epsilon", epsilon)
        self.radius = positive_pair("radius", radius, zero_allowed=True)
        self.margin = positive_number("margin", margin)
        first, second = (clouds.shape[2] for clouds in self.features)
        if first != second:
            raise ValueError(f"features have dimension {first} under H1 but {second} under H2")


@dataclass(frozen=True)
class Solution:
    """What :func:`solve` found.

    Attributes
    ----------
    theta : array of shape (D,)
        The weights of the features.
    value : float
        The method's objective, recomputed from ``theta``.
    lower_bound : float
        No ``theta`` has a smaller objective.
    status : str
        ``"optimal"`` when the two are within 1e-4 (1e-6 for the exact methods); else
        ``"time_limit"``, ``"work_limit"`` or ``"inaccurate"``.
    """

    theta: Array
    value: float
    lower_bound: float
    status: str


def _clouds(features: ArrayLike, hypothesis: str) -> Array:
    try:
        clouds = np.ascontiguousarray(features, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"features of {hypothesis} are not an array of numbers") from error
    if clouds.ndim != 3 or clouds.size == 0:
        raise ValueError(
            f"features of {hypothesis} must have a non-empty shape (n, m, D), not {clouds.shape}"
        )
    if not (np.isfinite(clouds.min()) and np.isfinite(clouds.max())):
        raise ValueError(f"features of {hypothesis} hold NaN or infinity")
    return clouds


def kl_budgets(problem: Problem) -> tuple[float, float]:
    """Return the adversary's mean KL divergence, radius / epsilon, under each hypothesis."""
    return problem.radius[0] / problem.epsilon[0], problem.radius[1] / problem.epsilon[1]


def dimension(problem: Problem) -> int:
    return int(problem.features[0].shape[2])


def point_count(problem: Problem) -> int:
    return sum(clouds.shape[0] * clouds.shape[1] for clouds in problem.features)


def flat(clouds: Array) -> Array:
    """Return the clouds of shape (n, m, D) as n m rows, without a copy."""
    return clouds.reshape(-1, clouds.shape[-1])


def signed_scores(problem: Problem, theta: Array) -> list[Array]:
    """Return the scores of shape (n_k, m) that are positive on the right side."""
    return [
        (flat(clouds) @ (sign * theta)).reshape(clouds.shape[:2])
        for sign, clouds in zip(SIGNS, problem.features, strict=True)
    ]


def signed_points(problem: Problem) -> Array:
    """Return a copy of all draws as rows, H1's first, with H2's negated."""
    return np.concatenate([flat(problem.features[0]), -flat(problem.features[1])])


def with_free_points_split(problem: Problem) -> Problem:
    """Return the same problem, each draw its own cloud wherever the adversary has no budget."""
    features = [
        flat(clouds)[:, None, :] if budget == 0 else clouds
        for clouds, budget in zip(problem.features, kl_budgets(problem), strict=True)
    ]
    if all(new is old for new, old in zip(features, problem.features, strict=True)):
        return problem
    return Problem(features, problem.epsilon, problem.radius, problem.margin)
