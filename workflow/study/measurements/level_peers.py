"""Other ways to keep the type I error at a level, on extra trees.

MAPIE and nproc need null rows that the trees have not seen, and get as many as our detector keeps
out for that level. For a level on average, out-of-bag scores need none.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from functools import cache
from itertools import product

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.cross_validation import kept_out_count
from sinkhorn_detector.fitting.level import LEAST_FITTED
from sinkhorn_detector.fitting.settings import Level
from sinkhorn_detector.guarantees.levels import NullScores, rows_needed

from ..methods.trees import TREES
from ..sampling.trials import Row
from .peers import is_installed
from .rows import Rows


def decisions(
    train: Rows,
    new: Array,
    alphas: Sequence[float],
    deltas: Sequence[float],
    random: np.random.Generator,
) -> Iterator[tuple[Row, Array | None]]:
    """Yield each peer's calls, which are 1 for H2.

    A peer that is not installed gives None, and one that finds no threshold calls every row H1.
    """
    null = random.permutation(np.flatnonzero(train.labels == 0))

    @cache
    def scores(count: int) -> tuple[Array, Array]:
        """Return the scores of ``count`` held-out null rows, and those of the new rows.

        With a count of 0, the null rows' scores are out of bag.
        """
        bagging = {"bootstrap": not count, "oob_score": not count}
        forest = ExtraTreesClassifier(TREES, class_weight="balanced", random_state=0, **bagging)
        forest.fit(*train.part(np.setdiff1d(np.arange(len(train.labels)), null[:count])))
        found = forest.predict_proba(np.vstack([train.rows[null[:count]], new]))[:, 1]
        return found[:count] if count else forest.oob_decision_function_[null, 1], found[count:]

    for alpha in (alpha for alpha in alphas if len(null) >= rows_needed(alpha, None)):
        threshold = NullScores.of([(scores(0)[0], null)]).threshold(alpha, None)
        yield {"method": "Out-of-bag trees", "alpha": alpha}, 1.0 * (scores(0)[1] > threshold)
    for alpha, delta in product(alphas, deltas):
        if len(null) < rows_needed(alpha, delta) + LEAST_FITTED:
            continue
        held, new_scores = scores(kept_out_count(Level(0, alpha, delta), len(null)))
        for name, find in (("MAPIE", _mapie), ("nproc", _nproc)):
            calls = (
                1.0 * (new_scores > find(held, alpha, delta))
                if is_installed(name.lower())
                else None
            )
            yield {"method": name, "alpha": alpha, "delta": delta}, calls


def _mapie(null_scores: Array, alpha: float, delta: float) -> float:
    """Return MAPIE's threshold, by fixed-sequence testing from the highest one down."""
    from mapie.risk_control import BinaryClassificationController

    controller = BinaryClassificationController(
        lambda scores: np.column_stack([1 - scores, scores]),
        "fpr",
        alpha,
        1 - delta,
        best_predict_param_choice="predicted_positive_fraction",
        list_predict_params=np.linspace(0, 1, TREES + 1) + 0.5 / TREES,
        fwer_method="fixed_sequence",
    )
    controller.calibrate(null_scores, np.zeros(len(null_scores), int))
    return float(min(controller.valid_predict_params, default=np.inf))


def _nproc(null_scores: Array, alpha: float, delta: float) -> float:
    from nproc import npc

    # It insists on rows of H2, which only enter its bounds on the type II error.
    labels = [0] * len(null_scores) + [1, 1]
    scores = [*null_scores, 2.0, 3.0]
    with redirect_stdout(io.StringIO()):
        return float(npc().npc_core(labels, scores, alpha, delta, 1)[0])
