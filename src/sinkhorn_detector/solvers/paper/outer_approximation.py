"""Theorem 1's mixed-integer exponential cone program, by outer approximation on HiGHS.

With the signed score u and the worst-case mean W_k of hypothesis k, the problem is

    minimise  max_k W_k(1{u < margin})  over  |theta| <= 1.

The master MILP has the big-M rows, and tangent planes in place of the cones. For each of its
solutions the convex subproblem with the binaries fixed gives new planes, and a detector.
"""

import highspy
import numpy as np
from scipy.special import xlogy

from ...arrays import Array
from ...core.problem import Problem, dimension
from ...core.risk import worst_case_mean
from ..base import TOLERANCE, Clock, Outcome
from ..exact import highs
from ..exact.conflicts import SignedDraws


@highs.own_scheduler()
def run(problem: Problem, clock: Clock) -> Outcome:
    signed = SignedDraws(problem, clock)
    master = _Master(signed, dimension(problem))
    lower = 0.0
    seen = set()
    while signed.value - lower > TOLERANCE["exact"] and not clock.expired:
        bound, solutions = master.solve()
        lower = max(lower, min(bound, signed.value))
        fresh = [x for x in solutions if (x[master.wrong] > 0.5).tobytes() not in seen]
        if not fresh:
            break
        for x in fresh:
            seen.add((x[master.wrong] > 0.5).tobytes())
            master.refine(x)
        clock.report(lower, signed.value)
    return Outcome(signed.theta, lower)


class _Master:
    """Columns: theta, an error indicator per draw, a level per cloud, two temperatures, and s."""

    def __init__(self, signed: SignedDraws, size: int) -> None:
        self.signed = signed
        counts = [size, len(signed.points), len(signed.sizes), 2]
        columns = np.arange(sum(counts) + 1, dtype=np.int32)
        self.theta, self.wrong, self.level, self.temperature, (self.objective,) = np.split(
            columns, np.cumsum(counts)
        )
        low = np.zeros(len(columns))
        high = np.ones(len(columns))
        low[self.theta] = -1
        self.model = model = highs.new_model()
        for k, budget in enumerate(signed.budgets):
            useful = 0 < budget < np.log(signed.draws[k])
            high[self.temperature[k]] = 1 / budget if useful else 0
        model.addVars(len(columns), low, high)
        integer = np.full(len(self.wrong), highspy.HighsVarType.kInteger)
        model.changeColsIntegrality(len(self.wrong), self.wrong, integer)
        model.changeColCost(self.objective, 1.0)
        for name, value in (("mip_rel_gap", 0.0), ("mip_abs_gap", 1e-7)):
            model.setOptionValue(name, value)
        # Python sees Ctrl-C only while it runs, which this lets it do during a long solve.
        model.cbMipInterrupt.subscribe(lambda event: None)
        model.setOptionValue("mip_improving_solution_save", True)

        for point, wrong in zip(signed.points, self.wrong, strict=True):
            big_m = signed.margin + np.linalg.norm(point)
            self._row(signed.margin, [*self.theta, wrong], [*point, big_m])
        for k, (n, part) in enumerate(zip(signed.clouds, signed.parts, strict=True)):
            budget = min(signed.budgets[k], np.log(signed.draws[k]))
            members = [self.objective, self.temperature[k], *self.level[part]]
            self._row(0, members, [1, -budget, *[-1 / n] * n])
        for cloud, m in enumerate(signed.sizes):
            self._cone_plane(cloud, np.full(m, 1 / m))
            if signed.budgets[signed.hypothesis[cloud]] > 0:
                for corner in np.eye(m):
                    self._cone_plane(cloud, corner)

    def _row(self, least: float, columns: object, values: object) -> None:
        highs.add_row(self.model, least, highs.INFINITY, columns, values)

    def _cone_plane(self, cloud: int, weights: Array) -> None:
        """Add a tangent of one cloud's cones: level >= <weights, errors> - a KL(weights)."""
        signed = self.signed
        used = np.flatnonzero(weights)
        columns = [self.level[cloud], self.temperature[signed.hypothesis[cloud]]]
        divergence = xlogy(weights, weights * len(weights)).sum()
        self._row(
            0,
            [*columns, *self.wrong[signed.starts[cloud] + used]],
            [1, divergence, *-weights[used]],
        )

    def solve(self) -> tuple[float, list[Array]]:
        """Return a lower bound, and the solutions met on the way that beat the incumbent."""
        signed = self.signed
        self.model.changeColBounds(self.objective, 0, signed.value - TOLERANCE["exact"] / 2)
        self.model.setOptionValue("mip_feasibility_tolerance", 1e-8)
        status = highs.optimise(self.model, signed.clock, integer=True)
        if status == highs.INFEASIBLE:
            return signed.value - TOLERANCE["exact"] / 2, []
        trusted = status in (highs.OPTIMAL, highspy.HighsModelStatus.kTimeLimit)
        solutions = [np.array(saved.col_value) for saved in self.model.getSavedMipSolutions()]
        if status == highs.OPTIMAL:
            solutions.append(np.array(self.model.getSolution().col_value))
        return self.model.getInfo().mip_dual_bound if trusted else 0.0, solutions

    def refine(self, solution: Array) -> None:
        signed = self.signed
        wrong = solution[self.wrong] > 0.5
        nearest = signed.separate(~wrong, np.empty(0, int))
        if nearest.separable:
            signed.offer(nearest.theta)
        elif signed.in_conflict(nearest):
            # The subproblem's certificate of infeasibility, as a plane of the ball and as a cut
            # on the binaries, which a leak through the big-M rows cannot satisfy.
            self._row(1, self.wrong[nearest.support], 1.0)
            for direction in (nearest.theta, solution[self.theta]):
                if (length := np.linalg.norm(direction)) > 1e-9:
                    self._row(-1, self.theta, -direction / length)
        halves = np.split(wrong, [signed.clouds[0] * signed.draws[0]])
        for k, errors in enumerate(halves):
            if 0 < signed.budgets[k] < np.log(signed.draws[k]):
                loss = errors.reshape(signed.clouds[k], -1).astype(float)
                weights = worst_case_mean(loss, signed.budgets[k]).weights
                for cloud in np.flatnonzero(np.ptp(loss, axis=1)):
                    self._cone_plane(int(cloud) + k * signed.clouds[0], weights[cloud])
