"""The search for the global optimum of the 0-1 problem.

With the signed score u and the worst-case mean W_k of hypothesis k, the problem is

    minimise  max_k W_k(1{u < margin})  over  |theta| <= 1.

The worst-case error of a hypothesis is at most its share of erring clouds (those with an error),
and at least the value with one error in each. So the search first minimises that share, which
settles the problem when the radius is large, and only then looks at single draws.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...core.problem import Problem, point_count
from ..base import TOLERANCE, Clock, Outcome, unit
from ..convex import cvar
from ..hull import separator, unless_separated_by
from . import highs, support_search
from .annealing import anneal
from .cloud_search import CloudSearch
from .conflicts import SignedDraws
from .draw_search import DrawSearch
from .point_search import IMPROVEMENT, search_points

# The CVaR detector is the fallback. Small searches often end before it would pay to compute it;
# counting separability tests, not seconds, keeps the result the same on every machine.
TESTS_BEFORE_FALLBACK = 1500
# Steps of work of the search by clouds before the one by draws joins in.
HEAD_START = 3000
# The least and the largest share of the work that the search by clouds gets after that.
CLOUD_SHARES = (0.05, 0.9)
# Most searches end sooner than trying every support would.
STEPS_BEFORE_SUPPORTS = 50
# Small searches mostly end sooner than annealing would. It is repeated whenever the
# work has grown by this factor.
STEPS_BEFORE_ANNEALING = 2000
ANNEALING_INTERVAL = 4
SMALL_PROBLEM = 1000
SMALL_ENTRIES = 100_000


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
        self.problem = problem
        self.lower = 0.0
        self._fallback_due = True
        self._random = np.random.default_rng(0)

    def offer_fallback(self) -> None:
        if self._fallback_due:
            self._fallback_due = False
            self.clouds.offer(unit(cvar.run(self.problem, self.signed.clock).theta))

    def closed(self) -> bool:
        return self.signed.value - self.lower <= TOLERANCE["exact"]

    def steps(self) -> Iterator[None]:
        clock = self.signed.clock
        can_try_supports = support_search.is_affordable(self.signed)
        next_annealing = np.inf if can_try_supports else STEPS_BEFORE_ANNEALING
        for number, _ in enumerate(self._branch_and_cut()):
            yield
            if clock.steps_spent > next_annealing:
                self.offer_fallback()
                yield from anneal(self.signed, self._random)
                self.clouds.offer(self.signed.theta)
                next_annealing = ANNEALING_INTERVAL * clock.steps_spent
            if number == STEPS_BEFORE_SUPPORTS and can_try_supports:
                for bound in support_search.lower_bounds(self.signed):
                    self.lower = max(self.lower, bound)
                    yield

    def _branch_and_cut(self) -> Iterator[None]:
        signed = self.signed
        for _ in self.clouds.minimise():
            bound = min(signed.least_risk(k, self._least_erring(k)) for k in range(2))
            self.lower = max(self.lower, bound)
            yield
        yield from self._in_turns()

    def _in_turns(self) -> Iterator[None]:
        """Share the work between two searches, until one closes the gap or both give up.

        Listing the sets of erring clouds is fast when the radius is nearly large enough to count
        them, and branching on draws is fast when it is small.
        """
        clock = self.signed.clock
        searches = {"clouds": self._by_clouds(), "draws": self._by_draws()}
        cloud_share = self._cloud_share()
        shares = {"clouds": cloud_share, "draws": 1 - cloud_share}
        work = {"clouds": -HEAD_START, "draws": 0}
        while searches:
            name = min(searches, key=lambda name: work[name] / shares[name])
            before = clock.steps_spent
            if next(searches[name], "ended") == "ended":
                del searches[name]
            work[name] += max(clock.steps_spent - before, 1)
            yield

    def _cloud_share(self) -> float:
        """Return the share of the work that goes to listing sets of clouds.

        Listing sets of clouds pays where they are few, or the radius nearly counts them.
        """
        draws = max(*self.signed.draws, 2)
        # From a budget of log m on, the adversary takes the worst draw of every cloud.
        nearness = min(self.signed.budgets) / np.log(draws)
        fewness = draws / sum(self.signed.clouds)
        return float(np.clip(max(2 * nearness, fewness) ** 2, *CLOUD_SHARES))

    def _by_clouds(self) -> Iterator[None]:
        signed = self.signed
        yield from self.clouds.visit_all(self._limits, partial(search_points, signed))
        if self.clouds.undecided == np.inf:
            self.lower = max(self.lower, min(signed.value - IMPROVEMENT, signed.undecided))
        yield

    def _by_draws(self) -> Iterator[None]:
        # This search is best begun from a good detector.
        self.offer_fallback()
        search = DrawSearch(self.problem, self.signed)
        for bound in search.lower_bounds():
            self.lower = max(self.lower, bound)
            yield
        if search.undecided == np.inf:
            self.lower = self.signed.value - IMPROVEMENT
        yield

    def _least_erring(self, k: int) -> int:
        return int(np.ceil(self.clouds.bound * self.signed.clouds[k] - 1e-9))

    def _limits(self) -> list[int]:
        """Return the most erring clouds that a better detector can have."""
        signed = self.signed
        target = signed.value - IMPROVEMENT
        return [
            bisect_left(range(n + 1), target, key=partial(signed.least_risk, k)) - 1
            for k, n in enumerate(signed.clouds)
        ]
