"""Two-sample detectors that minimise the worst-case error over Sinkhorn balls.

The names in ``__all__`` are the public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .assessment.error_bounds import DriftTolerance, ErrorBounds
    from .assessment.rates import Performance
    from .core.problem import Problem, Solution, VacuousWarning
    from .core.risk import worst_case_risk
    from .estimator import SinkhornDetector
    from .findings import (
        DependenceWarning,
        Finding,
        GuaranteeWarning,
        InputWarning,
        LeakWarning,
        Note,
        ShiftWarning,
        SmallSampleWarning,
    )
    from .guarantees.certificate import Certificate, RiskCurve
    from .guarantees.worst_case import WorstCaseDistribution
    from .scoring import max_error_scorer
    from .solvers.solve import solve

# Imports are most of a short job, so each name loads on first use. lazy_loader would do this, but a
# study is planned where nothing but Snakemake need be installed.
_NAMES = {
    "assessment.error_bounds": "DriftTolerance ErrorBounds",
    "assessment.rates": "Performance",
    "core.problem": "Problem Solution VacuousWarning",
    "core.risk": "worst_case_risk",
    "estimator": "SinkhornDetector",
    "findings": "DependenceWarning Finding GuaranteeWarning InputWarning LeakWarning "
    "Note ShiftWarning SmallSampleWarning",
    "guarantees.certificate": "Certificate RiskCurve",
    "guarantees.worst_case": "WorstCaseDistribution",
    "scoring": "max_error_scorer",
    "solvers.solve": "solve",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
