"""Any scikit-learn classifier, as a method that the config names under ``baselines``."""

import inspect
import pickle
import warnings
from typing import Any

import cloudpickle
import numpy as np

from sinkhorn_detector.arrays import Array

from ..provenance.outside import NO_GRID, PREFIX, code_of, load_class
from ..training import Training
from .base import Classifier, Options

TOO_FEW_ROWS = "too_few_rows"
# A fit that fails is tried on this many copies of the rows, to tell whether it lacks only rows.
AMPLE_ROWS = 200


class Scores:
    """A fitted classifier's scores. It loads the classifier's file again when it is unpickled."""

    def __init__(self, name: str, model: Any) -> None:
        self.name = name
        self.model = model

    def __call__(self, rows: Array) -> Array:
        if hasattr(self.model, "decision_function"):
            return np.ravel(self.model.decision_function(rows)).astype(float)
        if hasattr(self.model, "predict_proba"):
            return np.asarray(self.model.predict_proba(rows), float)[:, 1] - 0.5
        return np.ravel(self.model.predict(rows)) - 0.5

    def __getstate__(self) -> tuple[str, bytes]:
        return self.name, cloudpickle.dumps(self.model)

    def __setstate__(self, state: tuple[str, bytes]) -> None:
        self.name, pickled = state
        load_class(self.name)
        self.model = pickle.loads(pickled)


def _fitted(options: Options, rows: Array, labels: Array, seed: int) -> Scores:
    kind = load_class(options["estimator"])
    axes = [axis for axis in options["grid_settings"] if axis != NO_GRID]
    parameters = options["parameters"] | {x.removeprefix(PREFIX): options[x] for x in axes}
    if "random_state" in inspect.signature(kind).parameters:
        parameters.setdefault("random_state", seed)
    model = kind(**parameters)
    # The rows are shared with other grid points, and a classifier may change them in place.
    model.fit(rows.copy(), labels.copy())
    scores = Scores(options["estimator"], model)
    # Some classifiers notice that they have too few rows only when they are asked.
    scores(rows[:1].copy())
    return scores


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    if code_of(options["estimator"]) != options["code"]:
        raise SystemExit(f"{options['estimator']} has changed since this run began. Run again.")
    seed = int(random.integers(2**31))
    rows, labels = training.rows, training.labels
    try:
        return Classifier(_fitted(options, rows, labels, seed))
    except ValueError as error:
        if len(rows) >= AMPLE_ROWS:
            raise
        copies = np.resize(np.arange(len(rows)), AMPLE_ROWS)
        # If this fails too, the fault lies elsewhere, and stops the job.
        _fitted(options, rows[copies], labels[copies], seed)
        warnings.warn(f"{len(rows)} rows are too few: {error}", stacklevel=1)
        return Classifier(lambda new: np.zeros(len(new)), TOO_FEW_ROWS)
