"""What every protocol does with a method: fit it, time it, and measure it on tests.

The rows have the same columns in every study, beside the facts that name a case.
"""

import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.chance import auc
from sinkhorn_detector.fitting.sample import by_class

from .methods.base import Model
from .trials import error_rates

Row = dict[str, Any]


class Condition(NamedTuple):
    """Test rows, as the model takes them."""

    facts: Row
    rows: Array
    labels: Array


def measure(
    facts: Row, fit: Callable[[], Model], conditions: Iterable[Condition]
) -> tuple[Model, list[Row]]:
    """The conditions are drawn only after the fit."""
    start = time.perf_counter()
    model = fit()
    seconds, tests = time.perf_counter() - start + model.shared_seconds, list(conditions)
    # In one call, as for a forest most of a call's time does not depend on the rows.
    every = model.decision(np.concatenate([test.rows for test in tests]))
    parts = np.split(every, np.cumsum([len(test.labels) for test in tests])[:-1])
    return model, [
        {
            **facts,
            **test.facts,
            **error_rates(scores, test.labels),
            "auc": auc(*by_class(scores, test.labels)),
            "fit_seconds": seconds,
            "status": model.status,
            "test_size": len(scores),
            "dimension": test.rows.shape[1],
        }
        for test, scores in zip(tests, parts, strict=True)
    ]
