"""Our detector as users run it, and with parts of its plan taken away."""

from dataclasses import dataclass, replace

import numpy as np

from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.fitting import model as fitted
from sinkhorn_detector.fitting.plan import Plan
from sinkhorn_detector.fitting.training import train
from sinkhorn_detector.notes import silence

from ..trials import Training
from .base import Model, Options, once


@dataclass(kw_only=True)
class DefaultFit(Model):
    inner: fitted.Model


def _described(inner: fitted.Model) -> DefaultFit:
    solution, settled = inner.solution, inner.settled
    chosen = {name: settled[name] for name in ("features", "feature_scale", "margin")}
    proof = solution.status, solution.value, solution.lower_bound
    return DefaultFit(inner.decision, *proof, chosen=chosen, inner=inner)


def default_fit(training: Training, drift: float | None, random: np.random.Generator) -> DefaultFit:
    seed = int(random.integers(2**31))

    def fit() -> DefaultFit:
        detector = SinkhornDetector(
            image_shape=training.image_shape, drift=drift, random_state=seed
        )
        detector.fit(training.rows, training.labels, training.groups)
        model = _described(detector._model)  # noqa: SLF001
        return replace(model, decision=silence()(detector.decision_function))

    return once(training, ("auto", drift), silence()(fit))


def without_ball(plan: Plan) -> Plan:
    return replace(plan, radius=(0.0, 0.0))


def without_clouds(plan: Plan) -> Plan:
    return replace(without_ball(plan), epsilon=(1e-18, 1e-18), draws=1)


@silence()
def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    name = options["method"]
    model = default_fit(training, options["noise"] if "drift" in name else None, random)
    if name in ("auto", "auto-drift"):
        return model
    inner, amend = model.inner, without_clouds if "no-clouds" in name else without_ball
    basis = inner.parameters, inner.seed, inner.sample, inner.filling.sources
    return _described(train(*basis, amend=amend))
