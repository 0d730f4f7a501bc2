"""Branch and cut over which clouds hold an error.

A conflict is a set of clouds that cannot all be right, so at least one of them is spoilt. The
linear program minimises the larger share of spoilt clouds subject to the conflicts found so far.
There is no big-M, and theta never enters it.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from ..problem import Array
from . import highs
from .conflicts import Geometry
from .hull import Nearest

SLACK = 1e-6
# The pair screen holds a (draws x clouds) matrix.
MAX_SCREEN_ENTRIES = 2e7
ROOT_ROUNDS = 6


class CloudSearch:
    """``share`` is the least larger share of spoilt clouds found; ``bound`` is proven below it."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.size = size = len(geometry.sizes)
        self.share, self.bound = 1.0, 0.0
        self.cuts: set[tuple[int, ...]] = set()
        self.columns = np.arange(size, dtype=np.int32)
        self.hint = np.empty(0, dtype=int)
        self.weight = np.full(size, 1e-3)  # how many short conflicts each cloud is in
        self.program = highs.new_model()
        self.program.setOptionValue("presolve", "off")
        self.program.addVars(size + 1, np.zeros(size + 1), np.ones(size + 1))
        self.program.changeColCost(size, 1.0)
        for n, part in zip(geometry.clouds, geometry.parts, strict=True):
            members = self.columns[part]
            highs.add_row(self.program, 0, n, members, 1.0)
            highs.add_row(self.program, -highs.INFINITY, 0, [*members, size], [*[1] * n, -n])

    def offer(self, theta: Array) -> Array:
        spoilt = self.geometry.offer(theta) > 0
        self.share = min(self.share, max(spoilt[part].mean() for part in self.geometry.parts))
        return spoilt

    def minimise(self) -> Iterator[None]:
        """Find the least share. Yields between steps, so that the caller can stop or help."""
        geometry = self.geometry
        suspects = self.offer(geometry.theta)
        if self.size * len(geometry.points) <= MAX_SCREEN_ENTRIES:
            for pair in geometry.conflicting_pairs(suspects):
                self._add_cut(pair)

        def limits() -> list[int]:
            return [int(np.ceil(self.share * n - SLACK)) - 1 for n in geometry.clouds]

        for bound in self._tree(limits, None):
            rounded = min(np.ceil(bound * n - SLACK) / n for n in geometry.clouds)
            self.bound = max(self.bound, min(rounded, self.share))
            yield

    def visit_all(
        self, limits: Callable[[], list[int]], leaf: Callable[[Array], Iterator[None]]
    ) -> Iterator[None]:
        """Hand ``leaf`` every conflict-free set of spoilt clouds within the limits."""
        for _ in self._tree(limits, leaf):
            yield

    def _tree(
        self, limits: Callable[[], list[int]], leaf: Callable[[Array], Iterator[None]] | None
    ) -> Iterator[float]:
        """Best-first search; yields the least bound of the open nodes, and 1 at the end."""
        order = count()
        nodes = [(0.0, 0, np.zeros(self.size, bool), np.ones(self.size, bool))]
        while nodes:
            bound, rank, low, high = heapq.heappop(nodes)
            rounds = ROOT_ROUNDS if rank == 0 else 1
            while (relaxed := self._relax(low, high, limits())) is not None:
                bound, x = relaxed
                yield min(bound, nodes[0][0]) if nodes else bound
                fractional = np.minimum(x, 1 - x) > SLACK
                share = self.share
                if rounds <= 0 and fractional.any():
                    break
                rounds -= 1
                if not self._separate(x) and self.share == share:
                    break
            if relaxed is None:
                continue
            free = high & ~low
            if not free.any():
                if leaf is None:
                    raise Undecided
                for _ in leaf(low):
                    yield bound
                continue
            priority = np.minimum(x, 1 - x) * self.weight + 1e-9 * x
            cloud = int(np.argmax(np.where(free, priority, -1)))
            for spoilt in (False, True):
                child_low, child_high = low.copy(), high.copy()
                child_low[cloud] = child_high[cloud] = spoilt
                heapq.heappush(nodes, (bound, -1 - next(order), child_low, child_high))
        yield 1.0

    def _relax(self, low: Array, high: Array, limits: list[int]) -> tuple[float, Array] | None:
        if min(limits) < 0:
            return None
        for k, limit in enumerate(limits):
            self.program.changeRowBounds(2 * k, 0, limit)
        self.program.changeColsBounds(self.size, self.columns, low * 1.0, high * 1.0)
        status = highs.optimise(self.program, self.geometry.clock)
        if status == highs.INFEASIBLE:
            return None
        if status != highs.OPTIMAL:
            raise Undecided
        solution = np.array(self.program.getSolution().col_value)
        return float(solution[-1]), solution[:-1]

    def _add_cut(self, members: tuple[int, ...]) -> None:
        if members not in self.cuts:
            self.cuts.add(members)
            self.weight[list(members)] += 2.0 ** -len(members)
            highs.add_row(self.program, 1, highs.INFINITY, members, 1.0)

    def _separate(self, x: Array) -> bool:
        """Round ``x`` to a detector by dropping a cloud of each conflict that turns up.

        Returns whether one of these conflicts cuts ``x`` off.
        """
        geometry = self.geometry
        kept = x < 0.5 - SLACK
        violated = False
        while True:
            nearest = geometry.separate(kept[geometry.cloud_of], self.hint)
            self.hint = nearest.support
            if nearest.separable:
                self.offer(nearest.theta)
                return violated
            if geometry.clock.expired or not geometry.in_conflict(nearest):
                raise Undecided
            members = self._shrink(nearest, x)
            self._add_cut(tuple(members))
            violated |= bool(x[members].sum() < 1 - 1e-3)
            room = np.array([kept[part].mean() for part in geometry.parts])
            preference = (
                x[members] + room[geometry.hypothesis[members]] + 1e-3 * self.weight[members]
            )
            kept[members[np.argmax(preference)]] = False

    def _shrink(self, conflict: Nearest, x: Array) -> Array:
        """Drop clouds from a conflict while it stays one: short conflicts cut deepest."""
        geometry = self.geometry
        needed = np.zeros(self.size, bool)
        while True:
            mass = np.bincount(geometry.cloud_of[conflict.support], conflict.weights, self.size)
            members = mass > 0
            order = (members & ~needed).nonzero()[0]
            if members.sum() <= 2:
                return members.nonzero()[0]
            for cloud in order[np.argsort(mass[order] - x[order], kind="stable")]:
                members[cloud] = False
                rest = geometry.separate(members[geometry.cloud_of], conflict.support)
                if geometry.in_conflict(rest):
                    conflict = rest
                    break
                members[cloud] = needed[cloud] = True
                if geometry.clock.expired:
                    return members.nonzero()[0]
            else:
                return members.nonzero()[0]


class Undecided(Exception):
    """Time ran out, or rounding left a question open; the bounds so far still hold."""
