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

__all__ = [
    "Certificate",
    "DependenceWarning",
    "DriftTolerance",
    "ErrorBounds",
    "Finding",
    "GuaranteeWarning",
    "InputWarning",
    "LeakWarning",
    "Note",
    "Performance",
    "Problem",
    "RiskCurve",
    "ShiftWarning",
    "SinkhornDetector",
    "SmallSampleWarning",
    "Solution",
    "VacuousWarning",
    "WorstCaseDistribution",
    "max_error_scorer",
    "solve",
    "worst_case_risk",
]

# Imports are most of a short job, so each name loads on first use.
_HOMES = {
    "Certificate": "guarantees.certificate",
    "DependenceWarning": "findings",
    "DriftTolerance": "assessment.error_bounds",
    "ErrorBounds": "assessment.error_bounds",
    "Finding": "findings",
    "GuaranteeWarning": "findings",
    "InputWarning": "findings",
    "LeakWarning": "findings",
    "Note": "findings",
    "Performance": "assessment.rates",
    "Problem": "core.problem",
    "RiskCurve": "guarantees.certificate",
    "ShiftWarning": "findings",
    "SinkhornDetector": "estimator",
    "SmallSampleWarning": "findings",
    "Solution": "core.problem",
    "VacuousWarning": "core.problem",
    "WorstCaseDistribution": "guarantees.worst_case",
    "max_error_scorer": "scoring",
    "solve": "solvers.solve",
    "worst_case_risk": "core.risk",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
