"""Our detector on photographs, with the camera's changes as its clouds."""

import numpy as np

from sinkhorn_detector.encoding.encoder import Encoder, Observations
from sinkhorn_detector.findings import silence
from sinkhorn_detector.fitted import Fitted
from sinkhorn_detector.samples.subjects import IdSource, SubjectIds
from sinkhorn_detector.settings import CAMERA, DEFAULTS

from ..training import Training
from .base import Classifier, Options
from .library_fit import described


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    return _fit(training, DEFAULTS, random)


def without_ball(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    return _fit(training, DEFAULTS | {"radius": 0.0}, random)


@silence()
def _fit(training: Training, settings: Options, random: np.random.Generator) -> Classifier:
    """Do what the estimator does once it has embedded its images."""
    parameters = settings | {"drift": CAMERA, "random_state": int(random.integers(2**31))}
    assert training.groups is not None
    subject_ids = SubjectIds(training.groups.tolist(), IdSource.USER)
    data = Observations(training.rows, training.labels, subject_ids, training.variants)
    encoder = Encoder(width=training.rows.shape[1])
    return described(Fitted.fit(parameters, data, classes=np.arange(2), encoder=encoder).model)
