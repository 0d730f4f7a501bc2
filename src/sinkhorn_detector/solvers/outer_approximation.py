"""Theorem 1's mixed-integer exponential cone program, by outer approximation on HiGHS.

The master MILP has the big-M rows, and tangent planes in place of the cones. For each of its
solutions the convex subproblem with the binaries fixed gives new planes, and a detector.
"""

import highspy
import numpy as np
from scipy.special import xlogy

from ..problem import Array, Problem, dimension
from ..risk import worst_case_mean
from . import highs
from .base import TOLERANCE, Clock, Outcome
from .conflicts import Geometry


def run(problem: Problem, clock: Clock) -> Outcome:
    geometry = Geometry(problem, clock)
    master = _Master(geometry, dimension(problem))
    lower, seen = 0.0, set()
    while geometry.value - lower > TOLERANCE["exact"] and not clock.expired:
        bound, solutions = master.solve()
        lower = max(lower, min(bound, geometry.value))
        fresh = [x for x in solutions if (x[master.wrong] > 0.5).tobytes() not in seen]
        if not fresh:
            break
        for x in fresh:
            seen.add((x[master.wrong] > 0.5).tobytes())
            master.refine(x)
        clock.report(lower, geometry.value)
    return Outcome(geometry.theta, lower)


class _Master:
    """Columns: theta, an error indicator per draw, a level per cloud, two temperatures, and s."""

    def __init__(self, geometry: Geometry, size: int) -> None:
        self.geometry = geometry
        counts = [size, len(geometry.points), len(geometry.sizes), 2]
        columns = np.arange(sum(counts) + 1, dtype=np.int32)
        self.theta, self.wrong, self.level, self.temperature, (self.objective,) = np.split(
            columns, np.cumsum(counts)
        )
        low, high = np.zeros(len(columns)), np.ones(len(columns))
        low[self.theta] = -1
        self.model = model = highs.new_model()
        for k, budget in enumerate(geometry.budgets):
            useful = 0 < budget < np.log(geometry.draws[k])
            high[self.temperature[k]] = 1 / budget if useful else 0
        model.addVars(len(columns), low, high)
        integer = np.full(len(self.wrong), highspy.HighsVarType.kInteger)
        model.changeColsIntegrality(len(self.wrong), self.wrong, integer)
        model.changeColCost(self.objective, 1.0)
        for name, value in (("mip_rel_gap", 0.0), ("mip_abs_gap", 1e-7)):
            model.setOptionValue(name, value)
        model.setOptionValue("mip_improving_solution_save", True)

        for point, wrong in zip(geometry.points, self.wrong, strict=True):
            big_m = geometry.margin + np.linalg.norm(point)
            self._row(geometry.margin, [*self.theta, wrong], [*point, big_m])
        for k, (n, part) in enumerate(zip(geometry.clouds, geometry.parts, strict=True)):
            budget = min(geometry.budgets[k], np.log(geometry.draws[k]))
            members = [self.objective, self.temperature[k], *self.level[part]]
            self._row(0, members, [1, -budget, *[-1 / n] * n])
        for cloud, m in enumerate(geometry.sizes):
            self._cone_plane(cloud, np.full(m, 1 / m))
            if geometry.budgets[geometry.hypothesis[cloud]] > 0:
                for corner in np.eye(m):
                    self._cone_plane(cloud, corner)

    def _row(self, least: float, columns: object, values: object) -> None:
        highs.add_row(self.model, least, highs.INFINITY, columns, values)

    def _cone_plane(self, cloud: int, weights: Array) -> None:
        """level >= <weights, errors> - a KL(weights): a tangent of one cloud's cones."""
        geometry = self.geometry
        used = np.flatnonzero(weights)
        columns = [self.level[cloud], self.temperature[geometry.hypothesis[cloud]]]
        divergence = xlogy(weights, weights * len(weights)).sum()
        self._row(
            0,
            [*columns, *self.wrong[geometry.starts[cloud] + used]],
            [1, divergence, *-weights[used]],
        )

    def solve(self) -> tuple[float, list[Array]]:
        """A lower bound, and the solutions met on the way that beat the incumbent."""
        geometry = self.geometry
        self.model.changeColBounds(self.objective, 0, geometry.value - TOLERANCE["exact"] / 2)
        self.model.setOptionValue("mip_feasibility_tolerance", 1e-8)
        status = highs.optimise(self.model, geometry.clock, integer=True)
        if status == highs.INFEASIBLE:
            return geometry.value - TOLERANCE["exact"] / 2, []
        trusted = status in (highs.OPTIMAL, highspy.HighsModelStatus.kTimeLimit)
        solutions = [np.array(saved.col_value) for saved in self.model.getSavedMipSolutions()]
        if status == highs.OPTIMAL:
            solutions.append(np.array(self.model.getSolution().col_value))
        return self.model.getInfo().mip_dual_bound if trusted else 0.0, solutions

    def refine(self, solution: Array) -> None:
        geometry = self.geometry
        wrong = solution[self.wrong] > 0.5
        nearest = geometry.separate(~wrong, np.empty(0, int))
        if nearest.separable:
            geometry.offer(nearest.theta)
        elif geometry.in_conflict(nearest):
            # The subproblem's certificate of infeasibility, as a plane of the ball and as a cut
            # on the binaries, which a leak through the big-M rows cannot satisfy.
            self._row(1, self.wrong[nearest.support], 1.0)
            for direction in (nearest.theta, solution[self.theta]):
                if (length := np.linalg.norm(direction)) > 1e-9:
                    self._row(-1, self.theta, -direction / length)
        halves = np.split(wrong, [geometry.clouds[0] * geometry.draws[0]])
        for k, errors in enumerate(halves):
            if 0 < geometry.budgets[k] < np.log(geometry.draws[k]):
                loss = errors.reshape(geometry.clouds[k], -1).astype(float)
                weights = worst_case_mean(loss, geometry.budgets[k]).weights
                for cloud in np.flatnonzero(np.ptp(loss, axis=1)):
                    self._cone_plane(int(cloud) + k * geometry.clouds[0], weights[cloud])
