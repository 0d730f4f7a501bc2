"""The global optimum of the 0-1 problem.

The worst-case error of a hypothesis is at most its share of erring clouds (those with an error),
and at least the value with one error in each. So the search first minimises that share, which
settles the problem when the radius is large, and only then looks at single draws.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from itertools import repeat, zip_longest

import numpy as np

from ...core.problem import Problem, point_count
from ..base import TOLERANCE, Clock, Outcome, unit
from ..convex import cvar
from ..hull import separator, unless_separated_by
from . import highs, support_search
from .cloud_search import CloudSearch
from .conflicts import SignedDraws
from .draw_search import DrawSearch
from .point_search import IMPROVEMENT, search_points

# The CVaR detector is the fallback. Small searches often end before it would pay to compute it;
# counting separability tests, not seconds, keeps the result the same on every machine.
TESTS_BEFORE_FALLBACK = 1500
# Steps of the search by clouds before the one by draws joins in.
HEAD_START = 200
# The two searches then alternate at this many draws a cloud. With more, a step by draws grows
# dearer while the sets of clouds stay as few, so the search by clouds gets more turns.
EVEN_DRAWS = 10
# Most searches end sooner than trying every support would.
STEPS_BEFORE_SUPPORTS = 50
SMALL_PROBLEM, SMALL_ENTRIES = 1000, 100_000


@unless_separated_by(separator)
@highs.own_scheduler()
def run(problem: Problem, clock: Clock) -> Outcome:
    search = _Search(problem, clock)
    signed = search.signed
    if point_count(problem) > SMALL_PROBLEM or signed.points.size > SMALL_ENTRIES:
        search.offer_fallback()
    for _ in search.steps():
        clock.report(search.lower, signed.value)
        if search.closed() or clock.expired:
            break
        if signed.separability_tests > TESTS_BEFORE_FALLBACK or clock.half_spent:
            search.offer_fallback()
    if not search.closed() and not clock.expired:
        search.offer_fallback()
    return Outcome(signed.theta, search.lower)


class _Search:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.signed = SignedDraws(problem, clock)
        self.clouds = CloudSearch(self.signed)
        self.problem, self.lower, self._fallback_due = problem, 0.0, True

    def offer_fallback(self) -> None:
        if self._fallback_due:
            self._fallback_due = False
            self.clouds.offer(unit(cvar.run(self.problem, self.signed.clock).theta))

    def closed(self) -> bool:
        return self.signed.value - self.lower <= TOLERANCE["exact"]

    def steps(self) -> Iterator[None]:
        for number, _ in enumerate(self._branch_and_cut()):
            yield
            if number == STEPS_BEFORE_SUPPORTS and support_search.is_affordable(self.signed):
                for bound in support_search.lower_bounds(self.signed):
                    self.lower = max(self.lower, bound)
                    yield

    def _branch_and_cut(self) -> Iterator[None]:
        signed = self.signed
        for _ in self.clouds.minimise():
            bound = min(signed.least_risk(k, self._least_erring(k)) for k in range(2))
            self.lower = max(self.lower, bound)
            yield
        # Listing the sets of erring clouds is fast when the radius is nearly large enough, and
        # branching on draws when it is small. They take turns until one closes the gap.
        for _ in zip_longest(self._by_clouds(), self._by_draws()):
            yield

    def _by_clouds(self) -> Iterator[None]:
        signed = self.signed
        yield from self.clouds.visit_all(self._limits, partial(search_points, signed))
        if self.clouds.undecided == np.inf:
            self.lower = max(self.lower, min(signed.value - IMPROVEMENT, signed.undecided))
        yield

    def _by_draws(self) -> Iterator[None]:
        # The other search often ends at once, and this one is best begun from a good detector.
        yield from repeat(None, HEAD_START)
        self.offer_fallback()
        draws = point_count(self.problem) / sum(self.signed.clouds)
        turns = max(1, int((draws / EVEN_DRAWS) ** 2))
        # A step by draws may take hundreds of separability tests, and one by clouds about one. So
        # the latter also gets a share of those, which grows as the radius nears counting clouds.
        share = min(min(self.signed.budgets) / np.log(max(draws, 2)), 1)
        search, tests = DrawSearch(self.problem, self.signed), 0
        for bound in search.lower_bounds():
            self.lower = max(self.lower, bound)
            before, tests = tests, search.signed.separability_tests
            yield from repeat(None, turns + int(share * (tests - before)))
        if search.undecided == np.inf:
            self.lower = self.signed.value - IMPROVEMENT
        yield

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
