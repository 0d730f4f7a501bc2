"""A model of the library as one of the study's classifiers."""

from dataclasses import dataclass

from sinkhorn_detector.fitting.model import Model

from .base import Classifier


@dataclass(kw_only=True)
class LibraryFit(Classifier):
    inner: Model


def described(inner: Model) -> LibraryFit:
    filling = inner.filling
    detector = inner.detector
    return LibraryFit(
        decision=lambda rows: detector.decision(filling(rows)),
        status=inner.solution.status,
        value=inner.solution.value,
        lower_bound=inner.solution.lower_bound,
        chosen={name: inner.chosen[name] for name in ("features", "feature_scale", "margin")},
        fit_seconds=inner.solve_seconds,
        inner=inner,
    )
