"""MAPIE's and nproc's control of the type I error, on extra trees.

Both need null rows that the classifier has not seen. They get half of them, and train on the other
half and on all of H2.
"""

from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from itertools import product
from typing import Any

import numpy as np
from mapie.risk_control import BinaryClassificationController
from sklearn.ensemble import ExtraTreesClassifier

from sinkhorn_detector.arrays import Array

from ..methods.trees import TREES


def decisions(
    rows: Array,
    labels: Array,
    new: Array,
    alphas: Sequence[float],
    deltas: Sequence[float],
    random: np.random.Generator,
) -> Iterator[tuple[dict[str, Any], Array]]:
    """1 for H2. A peer that finds no valid threshold rejects nothing."""
    null = random.permutation(np.flatnonzero(labels == 0))
    held = np.isin(np.arange(len(labels)), null[: (len(null) + 1) // 2])
    forest = ExtraTreesClassifier(TREES, class_weight="balanced", random_state=0)
    forest.fit(rows[~held], labels[~held])
    held_scores, scores = (forest.predict_proba(x)[:, 1] for x in (rows[held], new))
    for alpha, delta in product(alphas, deltas):
        for name, threshold in (("MAPIE", _mapie), ("nproc", _nproc)):
            # nproc declares a dependency that cannot be installed, so an environment may lack it.
            if name == "MAPIE" or find_spec("nproc"):
                rejected = scores > threshold(held_scores, alpha, delta)
                yield {"method": name, "alpha": alpha, "delta": delta}, rejected * 1.0


def _mapie(null_scores: Array, alpha: float, delta: float) -> float:
    """With fixed-sequence testing from the highest threshold down, which costs no correction."""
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
    labels, scores = [0] * len(null_scores) + [1, 1], [*null_scores, 2.0, 3.0]
    return float(npc().npc_core(labels, scores, alpha, delta, 1)[0])
