"""Our detector on photographs, with the camera's changes as its clouds."""

import numpy as np

from sinkhorn_detector.encoding.encoder import Encoder, Observations
from sinkhorn_detector.findings import silence
from sinkhorn_detector.fitted import Fitted
from sinkhorn_detector.fitting.drift import CAMERA
from sinkhorn_detector.fitting.settings import DEFAULTS
from sinkhorn_detector.samples.subjects import IdSource, SubjectIds

from ..declarations import Method
from ..training import Training
from .auto import described
from .base import Classifier, Options

CAMERA_FIT = Method(
    tunes_itself=True,
    family="camera",
    loads=("sinkhorn_detector.solvers.convex.cvar", "sinkhorn_detector.features.linear"),
    needs_photographs=True,
)
METHODS = {"auto-camera": CAMERA_FIT, "auto-camera-radius-0": CAMERA_FIT}


@silence()
def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    """Do what the estimator does once it has embedded its images."""
    parameters = DEFAULTS | {"drift": CAMERA, "random_state": int(random.integers(2**31))}
    if options["method"].endswith("radius-0"):
        parameters["radius"] = 0.0
    assert training.groups is not None
    subject_ids = SubjectIds(training.groups.tolist(), IdSource.USER)
    data = Observations(training.rows, training.labels, subject_ids, training.variants)
    encoder = Encoder(width=training.rows.shape[1])
    return described(Fitted.fit(parameters, data, classes=np.arange(2), encoder=encoder).model)
