"""Our detector as users run it."""

import numpy as np

from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.findings import silence

from ..training import Training
from .base import Options
from .library_fit import LibraryFit, described


@silence()
def fit(training: Training, options: Options, random: np.random.Generator) -> LibraryFit:
    detector = SinkhornDetector(
        image_shape=training.image_shape,
        drift=options.get("noise"),
        random_state=int(random.integers(2**31)),
        score_all=True,
    )
    detector.fit(training.rows, training.labels, training.groups)
    return described(detector._model)  # noqa: SLF001
