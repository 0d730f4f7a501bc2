"""Keeping both errors at a level on real tables, beside class-conditional conformal sets."""

from collections.abc import Iterator

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.filling import fill_values, filled
from sinkhorn_detector.fitting.model import UNDECIDED
from sinkhorn_detector.guarantees.levels import rows_needed

from ..methods.trees import TREES
from ..sampling.trials import Row
from .peers import is_installed
from .rows import Rows

LEVEL = 0.1


def declining_rows(train: Rows, test: Rows) -> Iterator[Row]:
    if np.bincount(train.labels).min() < rows_needed(LEVEL, None):
        return
    detector = SinkhornDetector(alpha=LEVEL, sensitivity=1 - LEVEL, score_all=True).fit(
        train.rows, train.labels
    )
    ours = np.array([UNDECIDED if call is None else call for call in detector.decide(test.rows)])
    yield {"part": "declining", "method": "Ours", **_shares(ours, test.labels)}
    peer = _shares(_conformal_calls(train, test), test.labels) if is_installed("crepes") else {}
    yield {"part": "declining", "method": "crepes, on extra trees", **peer}


def _shares(calls: Array, labels: Array) -> Row:
    return {
        "type1": np.mean(calls[labels == 0] == 1),
        "type2": np.mean(calls[labels == 1] == 0),
        "undecided": np.mean([np.mean(calls[labels == k] == UNDECIDED) for k in (0, 1)]),
    }


def _conformal_calls(train: Rows, test: Rows) -> Array:
    """Calibrate on out-of-bag scores, so that the peer too trains on every row.

    A set with both classes is undecided. An empty one takes the trees' own call, as ours does.
    """
    from crepes import WrapClassifier

    fill = fill_values(train.rows)
    rows = filled(train.rows, fill)
    new = filled(test.rows, fill)
    trees = ExtraTreesClassifier(
        TREES, class_weight="balanced", bootstrap=True, oob_score=True, random_state=0
    )
    peer = WrapClassifier(trees.fit(rows, train.labels))
    peer.calibrate(rows, train.labels, oob=True, class_cond=True)
    sets = peer.predict_set(new, labels=False, confidence=1 - LEVEL, smoothing=False)
    sizes = sets.sum(axis=1)
    return np.select([sizes == 2, sizes == 1], [UNDECIDED, sets.argmax(axis=1)], trees.predict(new))
