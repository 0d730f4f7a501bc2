"""Our detector with parts of its plan taken away. Each starts from the default fit."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sinkhorn_detector.findings import silence
from sinkhorn_detector.fitting.plan import Plan
from sinkhorn_detector.fitting.training import train

from ..training import Training
from .base import Classifier, Options
from .library_fit import LibraryFit, described


@silence()
def _amended(base: LibraryFit, amend: Callable[[Plan], Plan]) -> Classifier:
    inner = base.inner
    sources = inner.filling.sources
    return described(train(inner.parameters, inner.seed, inner.sample, sources, amend=amend))


def without_ball(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    return _amended(options["base"], lambda plan: replace(plan, radius=(0.0, 0.0)))


def without_clouds(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    return _amended(
        options["base"],
        lambda plan: replace(plan, radius=(0.0, 0.0), epsilon=(1e-18, 1e-18), draws=1),
    )
