"""Branch and cut over which clouds hold an error.

A cloud that holds an error is erring. A conflict is a set of clouds that cannot all be right, so
at least one of them is. The linear program minimises the larger share of erring clouds subject to
the conflicts found so far. There is no big-M, and theta never enters it.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..hull import Nearest
from . import highs
from .conflicts import SignedDraws, Undecided

# Above the feasibility tolerance of HiGHS, and far below one cloud's share.
SLACK = 1e-6
# The pair screen holds a (draws x clouds) matrix.
MAX_SCREEN_ENTRIES = 2e7
# Cuts at the root serve the whole tree, so it gets more rounds of them than the one of other nodes.
ROOT_ROUNDS = 6
Leaf = Callable[[Array], Iterator[None]]


class Node(NamedTuple):
    """Clouds in ``low`` must err, and those outside ``high`` must not."""

    low: Array
    high: Array
    # The bands of temperature that the search by draws has chosen so far.
    bands: tuple[tuple[float, float], ...] = ()


class CloudSearch:
    """``share`` is the least larger share of erring clouds found; ``bound`` is proven below it."""

    # Conflicts are sought among the clouds whose fractional error is below this.
    kept_below = 0.5

    def __init__(self, signed: SignedDraws) -> None:
        self.signed = signed
        self.size = size = len(signed.sizes)
        self.share = 1.0
        self.bound = 0.0
        # The least bound of the nodes that the present tree has given up.
        self.undecided = np.inf
        self.cuts: set[tuple[int, ...]] = set()
        self.columns = np.arange(size, dtype=np.int32)
        self.hint = np.empty(0, dtype=int)
        self.weight = np.full(size, 1e-3)  # how many short conflicts each cloud is in
        self.program = highs.new_model()
        self.program.setOptionValue("presolve", "off")
        self.program.addVars(size + 1, np.zeros(size + 1), np.ones(size + 1))
        self.program.changeColCost(size, 1.0)
        for n, part in zip(signed.clouds, signed.parts, strict=True):
            members = self.columns[part]
            highs.add_row(self.program, 0, n, members, 1.0)
            highs.add_row(self.program, -highs.INFINITY, 0, [*members, size], [*[1] * n, -n])

    def offer(self, theta: Array) -> Array:
        erring = self.signed.offer(theta) > 0
        self.share = min(self.share, max(erring[part].mean() for part in self.signed.parts))
        return erring

    def minimise(self) -> Iterator[None]:
        """Find the least share. Yields between steps, so that the caller can stop or help."""
        signed = self.signed
        suspects = self.offer(signed.theta)
        if self.size * len(signed.points) <= MAX_SCREEN_ENTRIES:
            for pair in signed.conflicting_pairs(suspects):
                self._add_cut(pair)

        def limits() -> list[int]:
            return [int(np.ceil(self.share * n - SLACK)) - 1 for n in signed.clouds]

        for bound in self._tree(limits, self._leaf):
            rounded = min(np.ceil(bound * n - SLACK) / n for n in signed.clouds)
            self.bound = max(self.bound, min(rounded, self.share))
            yield

    def visit_all(self, limits: Callable[[], list[int]], leaf: Leaf) -> Iterator[None]:
        """Hand ``leaf`` every conflict-free set of erring clouds within the limits."""
        for _ in self._tree(limits, leaf):
            yield

    def _leaf(self, erring: Array) -> Iterator[None]:
        """Try a choice of erring clouds.

        Every cloud is settled, and these errors would be the best so far if they were enough.
        """
        nearest = self.signed.settle(~erring[self.signed.cloud_of], self.hint)
        if nearest.separable:
            self.offer(nearest.theta)
        yield

    def _tree(self, limits: Callable[[], list[int]], leaf: Leaf) -> Iterator[float]:
        """Search best first, and yield the least bound of the nodes that are open or given up."""
        order = count()
        self.undecided = np.inf
        nodes = [(0.0, 0, Node(np.zeros(self.size, bool), np.ones(self.size, bool)))]
        while nodes:
            bound, rank, node = heapq.heappop(nodes)
            rounds = self._cut_rounds(node, is_root=rank == 0)
            free = node.high & ~node.low
            try:
                while (relaxed := self._relax(node, limits())) is not None:
                    bound = max(bound, relaxed[0])
                    x = relaxed[1]
                    yield min(bound, self.undecided, nodes[0][0] if nodes else 1.0)
                    share = self.share
                    rounds = rounds - 1
                    if rounds < 0 and (np.minimum(x, 1 - x) > SLACK).any():
                        break
                    if not self._separate(x) and self.share == share:
                        break
                if relaxed is not None and not free.any():
                    for _ in leaf(node.low):
                        yield min(bound, self.undecided, nodes[0][0] if nodes else 1.0)
            except Undecided:
                self.undecided = min(self.undecided, bound)
                relaxed = None
                yield min(self.undecided, nodes[0][0] if nodes else 1.0)
            if relaxed is None or not free.any():
                continue
            for child in self._children(node, x):
                heapq.heappush(nodes, (bound, -1 - next(order), child))
        yield min(self.undecided, 1.0)

    def _cut_rounds(self, node: Node, is_root: bool) -> int:
        return ROOT_ROUNDS if is_root else 1

    def _children(self, node: Node, x: Array) -> Iterator[Node]:
        priority = np.minimum(x, 1 - x) * self.weight + 1e-9 * x
        cloud = int(np.argmax(np.where(node.high & ~node.low, priority, -1)))
        for erring in (False, True):
            low = node.low.copy()
            high = node.high.copy()
            low[cloud] = high[cloud] = erring
            yield node._replace(low=low, high=high)

    def _relax(self, node: Node, limits: list[int]) -> tuple[float, Array] | None:
        if min(limits) < 0:
            return None
        for k, limit in enumerate(limits):
            self.program.changeRowBounds(2 * k, 0, limit)
        solution = self._solve(node.low, node.high)
        return None if solution is None else (float(solution[-1]), solution[:-1])

    def _solve(self, low: Array, high: Array) -> Array | None:
        self.program.changeColsBounds(self.size, self.columns, low * 1.0, high * 1.0)
        status = highs.optimise(self.program, self.signed.clock)
        if status not in (highs.OPTIMAL, highs.INFEASIBLE):
            self.program.clearSolver()
            status = highs.optimise(self.program, self.signed.clock)
        if status == highs.INFEASIBLE:
            return None
        if status != highs.OPTIMAL:
            raise Undecided
        return np.array(self.program.getSolution().col_value)

    def _add_cut(self, members: tuple[int, ...]) -> None:
        if members not in self.cuts:
            self.cuts.add(members)
            self.weight[list(members)] += 2.0 ** -len(members)
            highs.add_row(self.program, 1, highs.INFINITY, members, 1.0)

    def _separate(self, x: Array) -> bool:
        """Round ``x`` to a detector by dropping a cloud of each conflict that turns up.

        Returns whether one of these conflicts cuts ``x`` off.
        """
        signed = self.signed
        kept = x < self.kept_below - SLACK
        violated = False
        while True:
            try:
                nearest = signed.settle(kept[signed.cloud_of], self.hint)
            except Undecided:
                # Branching may do without this cut.
                return violated
            self.hint = nearest.support
            if nearest.separable:
                self.offer(nearest.theta)
                return violated
            if signed.clock.expired:
                raise Undecided
            members = self._shrink(nearest, x)
            self._add_cut(tuple(members))
            violated |= bool(x[members].sum() < 1 - 1e-3)
            room = np.array([kept[part].mean() for part in signed.parts])
            preference = x[members] + room[signed.hypothesis[members]] + 1e-3 * self.weight[members]
            kept[members[np.argmax(preference)]] = False

    def _shrink(self, conflict: Nearest, x: Array) -> Array:
        """Drop clouds from a conflict while it stays one: short conflicts cut deepest."""
        signed = self.signed
        needed = np.zeros(self.size, bool)
        while True:
            mass = np.bincount(signed.cloud_of[conflict.support], conflict.weights, self.size)
            members = mass > 0
            order = (members & ~needed).nonzero()[0]
            if members.sum() <= 2:
                return members.nonzero()[0]
            for cloud in order[np.argsort(mass[order] - x[order], kind="stable")]:
                members[cloud] = False
                rest = signed.separate(members[signed.cloud_of], conflict.support)
                if signed.in_conflict(rest):
                    conflict = rest
                    break
                members[cloud] = needed[cloud] = True
                if signed.clock.expired:
                    return members.nonzero()[0]
            else:
                return members.nonzero()[0]
