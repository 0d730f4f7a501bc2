"""Depth-first search over which draws are errors, once the erring clouds are settled."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from .conflicts import SignedDraws, Undecided

# A detector counts as better from half the exact methods' tolerance on.
IMPROVEMENT = 5e-7


def search_points(signed: SignedDraws, erring: Array) -> Iterator[None]:
    """Offer the best detector that errs in exactly these clouds, if it beats the best so far.

    A node keeps some draws right and has given others up. It branches on the draw that the widest
    separator of the kept ones gets most wrong.
    """
    cloud_of = signed.cloud_of
    floor = erring.astype(int)
    stack = [(~erring[cloud_of], np.zeros(len(cloud_of), bool), np.empty(0, int))]
    while stack:
        kept, lost, hint = stack.pop()
        limit = signed.value - IMPROVEMENT
        counts = np.bincount(cloud_of[lost], minlength=len(floor))
        if (bound := signed.objective(np.maximum(counts, floor))) >= limit:
            continue
        yield
        try:
            base = signed.settle(kept, hint, widest=True)
        except Undecided:
            signed.undecided = min(signed.undecided, bound)
            continue
        if not base.separable:
            continue
        signed.offer(base.theta)
        scores = np.where(kept | lost, np.inf, signed.points @ base.theta)
        worst = int(scores.argmin())
        if scores[worst] >= signed.margin:
            continue
        more_kept = kept.copy()
        more_lost = lost.copy()
        more_kept[worst] = more_lost[worst] = True
        k = signed.hypothesis[cloud_of[worst]]
        if limit * np.log(signed.draws[k]) <= signed.budgets[k]:
            # Below this limit one error costs as much as its whole cloud.
            more_lost |= (cloud_of == cloud_of[worst]) & ~kept
        stack.append((more_kept, lost, np.append(base.support, worst)))
        stack.append((kept, more_lost, base.support))
