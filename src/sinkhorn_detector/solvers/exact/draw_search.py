"""Branch and cut over which draws are errors, for radii too small to count whole clouds.

At temperature a, a cloud with c errors among m draws costs g_a(c) = a log(1 + c (e^(1/a) - 1) / m),
and the risk is the least over a of a r + mean g_a. Fix one temperature, and call its cost h. A
detector with risk below s has a mean h of at most some reach R(s), found by trying every a. As h is
concave in c, its tightest convex form is the Lovasz extension: sort a cloud's fractional errors,
and charge the largest the first step of h, the next the second, and so on. The linear program holds
those planes, the conflicts, and a cut from the adversary wherever R is too generous.
"""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from ...core.problem import Problem, flat
from ...core.risk import worst_case_mean, worst_case_probability
from . import highs
from .cloud_search import SLACK, CloudSearch
from .conflicts import SignedDraws
from .point_search import IMPROVEMENT

# Temperatures and risks at which R is tabulated; rounding to them only weakens it.
TEMPERATURES, RISKS = 300, 400
# Planes that gain less than this are left out at a fractional point, and so are further rounds.
LEAST_GAIN, PLANE_ROUNDS = 2e-3, 4


def cloud_costs(draws: int, temperature: Array | float) -> Array:
    """g_a(c) for c = 0, ..., m, along the last axis."""
    shares, a = np.arange(draws + 1) / draws, np.asarray(temperature)[..., None]
    with np.errstate(divide="ignore"):
        return a * np.logaddexp(np.log(shares) + 1 / a, np.log1p(-shares))


def reach(costs: Array, budget: float, risks: Array) -> Array:
    """R at each risk: the most mean cost of any mixture of clouds whose risk is no larger."""
    draws = len(costs) - 1
    if budget == 0 or draws == 1:
        return risks
    edges = np.append(0, np.geomspace(1e-3, 1, TEMPERATURES) * risks[-1] / budget)
    most = np.zeros(len(risks))
    for low, charged in zip(edges[:-1], cloud_costs(draws, edges[1:]), strict=True):
        # One of the two costs is a concave function of the other, so their hull is the curve or
        # its chord.
        left = risks - low * budget
        most = np.maximum.reduce([most, np.interp(left, charged, costs), left])
    return most


class DrawSearch(CloudSearch):
    """The cloud search with each draw a cloud of its own, under the true risk."""

    def __init__(self, problem: Problem, whole: SignedDraws) -> None:
        singles = [flat(clouds)[:, None] for clouds in problem.features]
        super().__init__(SignedDraws(Problem(singles, 1, 0, problem.margin), whole.clock))
        self.whole, self.share = whole, whole.value
        self.risks = np.linspace(0, whole.value, RISKS)
        self.costs = [self._costs(k) for k in (0, 1)]
        self.reaches = [reach(self.costs[k], whole.budgets[k], self.risks) for k in (0, 1)]
        # Columns: each draw's error, the objective, each cloud's cost, and the risk to beat.
        count = len(whole.sizes)
        self.cost_columns = self.size + 1 + np.arange(count)
        self.target_column = self.size + 1 + count
        self.program.addVars(count + 1, np.zeros(count + 1), np.ones(count + 1))
        self.program.deleteRows(4, np.arange(4, dtype=np.int32))
        for k, n in enumerate(whole.clouds):
            members, top = self.cost_columns[whole.parts[k]], n * self.reaches[k][-1]
            highs.add_row(self.program, 0, top, members, 1.0)
            highs.add_row(self.program, -highs.INFINITY, 0, [*members, self.size], [*[1] * n, -top])
        for cloud, m in enumerate(whole.sizes):
            self._add_plane(cloud, np.full(m, 1 / m))

    def _costs(self, k: int) -> Array:
        """At the temperature of the best detector so far, which better ones roughly share."""
        whole, m = self.whole, self.whole.draws[k]
        counts = whole.error_counts(whole.theta)[whole.parts[k]]
        with np.errstate(divide="ignore"):
            tilt = worst_case_probability(np.log(counts / m), whole.budgets[k]).tilt
        return cloud_costs(m, 1 / np.clip(tilt, 1e-6, 20))

    def offer(self, theta: Array) -> Array:
        self.whole.offer(theta)
        self.share = self.whole.value
        return self.signed.error_counts(theta) > 0

    def lower_bounds(self) -> Iterator[float]:
        """Proven bounds on the risk as the search goes on; it ends once none better is left."""
        for share in self._tree(lambda: [], self._leaf):
            bounds = (np.searchsorted(own, (share - SLACK) * own[-1]) - 1 for own in self.reaches)
            yield min(float(self.risks[max(min(bounds), 0)]), self.whole.value - IMPROVEMENT)

    def _relax(self, low: Array, high: Array, limits: list[int]) -> tuple[float, Array] | None:
        whole, target = self.whole, self.whole.value - IMPROVEMENT
        if whole.objective(np.add.reduceat(low, whole.starts, dtype=int)) >= target:
            return None
        above = min(int(np.searchsorted(self.risks, target)), RISKS - 1)
        for k, n in enumerate(whole.clouds):
            self.program.changeRowBounds(2 * k, 0, n * self.reaches[k][above])
        self.program.changeColBounds(self.target_column, 0, target)
        for _ in range(PLANE_ROUNDS):
            if (solution := self._solve(low, high)) is None:
                return None
            if not self._add_planes(solution, target):
                break
        assert solution is not None
        return float(solution[self.size]), solution[: self.size]

    def _add_plane(self, cloud: int, charges: Array) -> None:
        draws = self.whole.starts[cloud] + np.arange(len(charges))
        highs.add_row(
            self.program, 0, highs.INFINITY, [self.cost_columns[cloud], *draws], [1, *-charges]
        )

    def _add_planes(self, solution: Array, target: float) -> bool:
        whole, added = self.whole, False
        for k, part in enumerate(self.signed.parts):
            errors = solution[: self.size][part].reshape(whole.clouds[k], -1)
            charges = np.diff(self.costs[k])[
                (-errors).argsort(axis=1, kind="stable").argsort(axis=1)
            ]
            gains = (charges * errors).sum(axis=1) - solution[self.cost_columns[whole.parts[k]]]
            for cloud in np.flatnonzero(gains > LEAST_GAIN).tolist():
                self._add_plane(cloud + k * whole.clouds[0], charges[cloud])
                added = True
            # A little of the budget is held back, as the weights spend it only to five digits.
            risk, weights, _ = worst_case_mean(errors, whole.budgets[k] * (1 - 1e-4))
            if risk > target + 1e-4:
                columns = [self.target_column, *self.columns[part]]
                highs.add_row(
                    self.program, 0, highs.INFINITY, columns, [1, *-weights.ravel() / len(errors)]
                )
                added = True
        return added
