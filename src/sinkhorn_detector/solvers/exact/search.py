"""The global optimum of the 0-1 problem.

The worst-case error of a hypothesis is at most its share of erring clouds (those with an error),
and at least the value with one error in each. So the search first minimises that share, which
settles the problem when the radius is large, and only then looks at single draws.
"""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from ...core.problem import Problem, point_count
from ..base import TOLERANCE, Clock, Outcome, unit
from ..convex import cvar
from ..hull import separable_first
from .cloud_search import CloudSearch, Undecided
from .conflicts import SignedDraws
from .point_search import IMPROVEMENT, search_points

# The CVaR detector is the fallback. Small searches often end before it would pay to compute it;
# counting separability tests, not seconds, keeps the result the same on every machine.
TESTS_BEFORE_FALLBACK = 1500
SMALL_PROBLEM = 1000


@separable_first
def run(problem: Problem, clock: Clock) -> Outcome:
    search = _Search(problem, clock)
    signed = search.signed
    fallback_due = True
    if point_count(problem) > SMALL_PROBLEM:
        search.clouds.offer(unit(cvar.run(problem, clock).theta))
        fallback_due = False
    with suppress(Undecided):
        for _ in search.steps():
            clock.report(search.lower, signed.value)
            if search.closed() or clock.expired:
                break
            if fallback_due and signed.separability_tests > TESTS_BEFORE_FALLBACK:
                search.clouds.offer(unit(cvar.run(problem, Clock()).theta))
                fallback_due = False
    if fallback_due and not search.closed():
        signed.offer(unit(cvar.run(problem, Clock()).theta))
    return Outcome(signed.theta, search.lower)


class _Search:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.signed = SignedDraws(problem, clock)
        self.clouds = CloudSearch(self.signed)
        self.lower = 0.0

    def closed(self) -> bool:
        return self.signed.value - self.lower <= TOLERANCE["exact"]

    def steps(self) -> Iterator[None]:
        signed = self.signed
        for _ in self.clouds.minimise():
            self.lower = min(signed.least_risk(k, self._least_erring(k)) for k in range(2))
            yield
        # Listing the sets of erring clouds is fast when the radius is nearly large enough, and
        # branching on draws when it is small. They take turns, and either one's end is a proof.
        by_clouds = self.clouds.visit_all(self._limits, partial(search_points, signed))
        for _ in zip(by_clouds, self._deepen(), strict=False):
            yield
        self.lower = signed.value - IMPROVEMENT

    def _deepen(self) -> Iterator[None]:
        """Raising a ceiling step by step has proven a better bound whenever time runs out."""
        signed = self.signed
        while self.lower < signed.value - IMPROVEMENT:
            ceiling = self.lower + max(0.15 * self.lower, 0.02)
            yield from search_points(signed, ceiling=ceiling)
            self.lower = min(ceiling, signed.value - IMPROVEMENT)

    def _least_erring(self, k: int) -> int:
        return int(np.ceil(self.clouds.bound * self.signed.clouds[k] - 1e-9))

    def _limits(self) -> list[int]:
        """The most erring clouds that a better detector can have."""
        signed = self.signed
        target = signed.value - IMPROVEMENT
        return [
            bisect_left(range(n + 1), target, key=partial(signed.least_risk, k)) - 1
            for k, n in enumerate(signed.clouds)
        ]
