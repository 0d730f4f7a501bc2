"""Our detector as users run it, and with parts of its plan taken away."""

from dataclasses import dataclass, replace

import numpy as np

from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.findings import silence
from sinkhorn_detector.fitting.model import Model
from sinkhorn_detector.fitting.plan import Plan
from sinkhorn_detector.fitting.training import train

from ..declarations import Method
from ..training import Training
from .base import Classifier, Options, once

DEFAULT_FIT = Method(
    tunes_itself=True,
    family="auto",
    loads=(
        "sinkhorn_detector.solvers.convex.cvar",
        "sinkhorn_detector.features.table",
        "sinkhorn_detector.features.gaussian_unit",
        "sinkhorn_detector.features.ntk_even",
    ),
    sees_images=True,
    own_units=True,
)
METHODS = {
    "auto": DEFAULT_FIT,
    "auto-radius-0": DEFAULT_FIT,
    "auto-no-clouds": DEFAULT_FIT,
    "auto-drift": replace(DEFAULT_FIT, knows_noise=True),
    "auto-drift-radius-0": replace(DEFAULT_FIT, knows_noise=True),
    "ntk-pixels": Method(
        tunes_itself=True,
        loads=("sinkhorn_detector.solvers.convex.cvar", "sinkhorn_detector.features.steady_ntk"),
        needs_photographs=True,
        on_pixels=True,
    ),
}


@dataclass(kw_only=True)
class DefaultFit(Classifier):
    inner: Model


def described(inner: Model) -> DefaultFit:
    """Return the library's model as one of the study's."""
    filling = inner.filling
    detector = inner.detector
    return DefaultFit(
        decision=lambda rows: detector.decision(filling(rows)),
        status=inner.solution.status,
        value=inner.solution.value,
        lower_bound=inner.solution.lower_bound,
        chosen={name: inner.chosen[name] for name in ("features", "feature_scale", "margin")},
        fit_seconds=inner.solve_seconds,
        inner=inner,
    )


def default_fit(training: Training, drift: float | None, random: np.random.Generator) -> DefaultFit:
    seed = int(random.integers(2**31))

    def fit() -> DefaultFit:
        detector = SinkhornDetector(
            image_shape=training.image_shape, drift=drift, random_state=seed
        )
        detector.fit(training.rows, training.labels, training.groups)
        return described(detector._model)  # noqa: SLF001

    return once(training, ("auto", drift), silence()(fit))


def without_ball(plan: Plan) -> Plan:
    return replace(plan, radius=(0.0, 0.0))


def without_clouds(plan: Plan) -> Plan:
    return replace(without_ball(plan), epsilon=(1e-18, 1e-18), draws=1)


@silence()
def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    name = options["method"]
    model = default_fit(training, options.get("noise") if "drift" in name else None, random)
    if name.endswith("no-clouds"):
        amend = without_clouds
    elif name.endswith("radius-0"):
        amend = without_ball
    else:
        return model
    inner = model.inner
    amended = train(inner.parameters, inner.seed, inner.sample, inner.filling.sources, amend=amend)
    return described(amended)
