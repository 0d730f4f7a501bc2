"""Branch and cut over which draws are errors, for radii too small to count whole clouds.

At temperature a, a cloud with c errors among m draws costs g_a(c) = a log(1 + c (e^(1/a) - 1) / m),
and the risk is the least over a of a r + mean g_a. That is convex in a, so on a band of
temperatures it lies above its tangent at the upper end. The risk is therefore at least the least,
over the bands, of

    low r + mean h(c),  where h(c) = g_high(c) - (high - low) dg/da at high.

The search first branches on each hypothesis's band, and then on draws. As h is concave in c, its
tightest convex form is the Lovasz extension: sort a cloud's fractional errors, and charge the
largest the first step of h, the next the second, and so on. The linear program holds those planes
and the conflicts.
"""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from ...arrays import Array
from ...core.problem import Problem, flat
from . import highs
from .cloud_search import SLACK, CloudSearch, Node
from .conflicts import SignedDraws
from .point_search import IMPROVEMENT

BANDS = tuple(pairwise((0.0, 0.2, 0.45, 1.0, 2.5, np.inf)))
# Before its band is chosen, a hypothesis is charged its mean error, which no risk is below.
ANY_TEMPERATURE = (0.0, np.inf)
# Planes that gain less than this are left out at a fractional point, and so are further rounds.
LEAST_GAIN = 2e-3
PLANE_ROUNDS = 4
# Rounds of cuts at the root. Going from 6 to 15 or more raised bounds by 0.01.
ROOT_ROUNDS = 25
# Past this many rows, the slack ones are dropped. A simplex step costs in proportion to the rows.
MAX_ROWS = 600
# The most known conflicts that are put back in one round, the most violated first.
RECALLED_CUTS = 100

Band = tuple[float, float]


def cloud_costs(draws: int, band: Band) -> Array:
    """Return h(c) for c = 0, ..., m."""
    low, high = band
    shares = np.arange(draws + 1) / draws
    totals = 1 + shares * np.expm1(1 / high)
    tilted_shares = shares * np.exp(1 / high) / totals
    return low * np.log(totals) + (1 - low / high) * tilted_shares


class DrawSearch(CloudSearch):
    """The cloud search with each draw a cloud of its own, under the true risk."""

    # Conflicts of draws are long, so only those among small errors are violated.
    kept_below = 0.3

    def __init__(self, problem: Problem, whole: SignedDraws) -> None:
        singles = [flat(clouds)[:, None] for clouds in problem.features]
        super().__init__(SignedDraws(Problem(singles, 1, 0, problem.margin), whole.clock))
        self.whole = whole
        self.share = whole.value
        # The columns are each draw's error, then the risk, and then the clouds' costs in each band.
        # Each band has a row that bounds the risk by its costs, and a node puts two in force.
        self._risk_column = self.size
        self._charges: dict[tuple[int, Band], tuple[int, Array]] = {}
        for k in (0, 1):
            self.program.changeRowBounds(2 * k, 0, highs.INFINITY)
        for k, band in product((0, 1), BANDS):
            self._add_band(k, band)
        self._lasting_rows = self._solved_rows = self.program.getNumRow()
        # Every conflict found so far, whether or not the program still has its row.
        self._pool: list[tuple[int, ...]] = []
        self._pool_draws: list[int] = []
        self._pool_starts: list[int] = []

    def offer(self, theta: Array) -> Array:
        self.whole.offer(theta)
        self.share = self.whole.value
        return self.signed.error_counts(theta) > 0

    def lower_bounds(self) -> Iterator[float]:
        """Yield proven bounds on the risk as the search goes on, until none better is left."""
        for bound in self._tree(lambda: [], self._leaf):
            yield min(bound - SLACK, self.whole.value - IMPROVEMENT)

    def _cut_rounds(self, node: Node, is_root: bool) -> int:
        """Return the rounds of cuts for a node. A bare band gets none, as the root's serve it."""
        if is_root:
            return ROOT_ROUNDS
        is_only_a_band = not node.low.any() and node.high.all()
        return 0 if is_only_a_band else 1

    def _children(self, node: Node, x: Array) -> Iterator[Node]:
        k = len(node.bands)
        if k == 2:
            yield from super()._children(node, x)
        elif self.whole.budgets[k] == 0 or self.whole.draws[k] == 1:
            yield node._replace(bands=(*node.bands, ANY_TEMPERATURE))
        else:
            yield from (node._replace(bands=(*node.bands, band)) for band in BANDS)

    def _relax(self, node: Node, limits: list[int]) -> tuple[float, Array] | None:
        whole = self.whole
        target = whole.value - IMPROVEMENT
        if whole.objective(np.add.reduceat(node.low, whole.starts, dtype=int)) >= target:
            return None
        bands = {k: band for k, band in enumerate(node.bands) if band != ANY_TEMPERATURE}
        if any(band[0] * whole.budgets[k] >= target for k, band in bands.items()):
            return None
        self._drop_slack_rows()
        self._put_in_force(bands)
        self.program.changeColBounds(self._risk_column, 0, target)
        for _ in range(PLANE_ROUNDS):
            if (solution := self._solve(node.low, node.high)) is None:
                return None
            planes = sum(self._add_planes(k, band, solution) for k, band in bands.items())
            if not planes + self._recall_cuts(solution):
                break
        assert solution is not None
        return float(solution[self._risk_column]), solution[: self.size]

    def _add_cut(self, members: tuple[int, ...]) -> None:
        if members not in self.cuts:
            self._pool.append(members)
            self._pool_starts.append(len(self._pool_draws))
            self._pool_draws += map(int, members)
        super()._add_cut(members)

    def _recall_cuts(self, solution: Array) -> int:
        """Put back the known conflicts that this solution violates, and return how many."""
        if not self._pool:
            return 0
        totals = np.add.reduceat(solution[self._pool_draws], self._pool_starts)
        worst = np.argsort(totals, kind="stable")[:RECALLED_CUTS]
        violated = worst[totals[worst] < 1 - 1e-3]
        for cut in violated:
            highs.add_row(self.program, 1, highs.INFINITY, self._pool[cut], 1.0)
        return len(violated)

    def _drop_slack_rows(self) -> None:
        if self.program.getNumRow() > self._lasting_rows + MAX_ROWS:
            highs.drop_slack_rows(self.program, self._lasting_rows, self._solved_rows)

    def _solve(self, low: Array, high: Array) -> Array | None:
        self._solved_rows = self.program.getNumRow()
        return super()._solve(low, high)

    def _put_in_force(self, bands: dict[int, Band]) -> None:
        for (k, band), (row, _) in self._charges.items():
            least = band[0] * self.whole.budgets[k] if bands.get(k) == band else -highs.INFINITY
            self.program.changeRowBounds(row, least, highs.INFINITY)

    def _add_band(self, k: int, band: Band) -> None:
        count = self.whole.clouds[k]
        columns = self.program.getNumCol() + np.arange(count)
        self.program.addVars(count, np.zeros(count), np.ones(count))
        self._charges[k, band] = self.program.getNumRow(), columns
        coefficients = [1, *[-1 / count] * count]
        highs.add_row(self.program, 0, highs.INFINITY, [self._risk_column, *columns], coefficients)

    def _add_plane(self, k: int, cloud: int, column: int, charges: Array) -> None:
        draws = self.whole.starts[self.whole.parts[k]][cloud] + np.arange(len(charges))
        highs.add_row(self.program, 0, highs.INFINITY, [column, *draws], [1, *-charges])

    def _add_planes(self, k: int, band: Band, solution: Array) -> int:
        """Add the planes that this solution falls short of, and return how many."""
        columns = self._charges[k, band][1]
        errors = solution[: self.size][self.signed.parts[k]].reshape(len(columns), -1)
        ranks = (-errors).argsort(axis=1, kind="stable").argsort(axis=1)
        charges = np.diff(cloud_costs(self.whole.draws[k], band))[ranks]
        gains = (charges * errors).sum(axis=1) - solution[columns]
        short = np.flatnonzero(gains > LEAST_GAIN).tolist()
        for cloud in short:
            self._add_plane(k, cloud, columns[cloud], charges[cloud])
        return len(short)
