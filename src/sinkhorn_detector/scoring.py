"""The maximum error as a scikit-learn scorer."""

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import make_scorer


def max_class_error(y_true: ArrayLike, y_pred: ArrayLike) -> float:
    """Return the largest error rate among the classes present in ``y_true``."""
    truth = np.ravel(y_true)
    wrong = truth != np.ravel(y_pred)
    return max(float(wrong[truth == label].mean()) for label in np.unique(truth))


# Negated, since scikit-learn maximises scores.
max_error_scorer = make_scorer(max_class_error, greater_is_better=False)
