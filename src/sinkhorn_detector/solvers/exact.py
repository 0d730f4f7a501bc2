"""The global optimum of the 0-1 problem.

The worst-case error of a hypothesis is at most its share of spoilt clouds (those with an error),
and at least the value with one error in each. So the search first minimises that share, which
settles the problem when the radius is large, and only then looks at single draws.
"""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from ..problem import Problem, point_count, with_free_points_split
from . import cvar
from .base import TOLERANCE, Clock, Outcome, unit
from .cloud_search import CloudSearch, Undecided
from .conflicts import Geometry
from .hull import separator
from .point_search import IMPROVEMENT, search_points

# The CVaR detector is the fallback. Small searches often end before it would pay to compute it;
# counting questions, not seconds, keeps the result the same on every machine.
PATIENCE = 1500
SMALL_PROBLEM = 1000


def run(problem: Problem, clock: Clock) -> Outcome:
    widest = separator(problem, clock)
    if widest is not None:
        return Outcome(widest, 0.0)
    search = _Search(with_free_points_split(problem), clock)
    geometry = search.geometry
    fallback_due = True
    if point_count(problem) > SMALL_PROBLEM:
        search.clouds.offer(unit(cvar.run(problem, clock).theta))
        fallback_due = False
    with suppress(Undecided):
        for _ in search.steps():
            clock.report(search.lower, geometry.value)
            if search.closed() or clock.expired:
                break
            if fallback_due and geometry.questions > PATIENCE:
                search.clouds.offer(unit(cvar.run(problem, Clock()).theta))
                fallback_due = False
    if fallback_due and not search.closed():
        geometry.offer(unit(cvar.run(problem, Clock()).theta))
    return Outcome(geometry.theta, search.lower)


class _Search:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.geometry = Geometry(problem, clock)
        self.clouds = CloudSearch(self.geometry)
        self.lower = 0.0

    def closed(self) -> bool:
        return self.geometry.value - self.lower <= TOLERANCE["exact"]

    def steps(self) -> Iterator[None]:
        geometry = self.geometry
        for _ in self.clouds.minimise():
            self.lower = min(geometry.least_risk(k, self._least_spoilt(k)) for k in range(2))
            yield
        # Listing the sets of spoilt clouds is fast when the radius is nearly large enough, and
        # branching on draws when it is small. They take turns, and either one's end is a proof.
        by_clouds = self.clouds.visit_all(self._limits, partial(search_points, geometry))
        for _ in zip(by_clouds, self._deepen(), strict=False):
            yield
        self.lower = geometry.value - IMPROVEMENT

    def _deepen(self) -> Iterator[None]:
        """Raising a ceiling step by step has proven a better bound whenever time runs out."""
        geometry = self.geometry
        while self.lower < geometry.value - IMPROVEMENT:
            ceiling = self.lower + max(0.15 * self.lower, 0.02)
            yield from search_points(geometry, ceiling=ceiling)
            self.lower = min(ceiling, geometry.value - IMPROVEMENT)

    def _least_spoilt(self, k: int) -> int:
        return int(np.ceil(self.clouds.bound * self.geometry.clouds[k] - 1e-9))

    def _limits(self) -> list[int]:
        """The most spoilt clouds that a better detector can have."""
        geometry = self.geometry
        target = geometry.value - IMPROVEMENT
        return [
            bisect_left(range(n + 1), target, key=partial(geometry.least_risk, k)) - 1
            for k, n in enumerate(geometry.clouds)
        ]
