"""Two-sample detectors that minimise the worst-case error over Sinkhorn balls.

The names in ``__all__`` are the public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .estimator import SinkhornDetector
    from .problem import Problem, Solution
    from .risk import worst_case_risk
    from .scoring import max_error_scorer
    from .solving import solve

__all__ = [
    "Problem",
    "SinkhornDetector",
    "Solution",
    "max_error_scorer",
    "solve",
    "worst_case_risk",
]

# Imports are most of a short job, so each name loads on first use.
_HOMES = {
    "Problem": "problem",
    "SinkhornDetector": "estimator",
    "Solution": "problem",
    "max_error_scorer": "scoring",
    "solve": "solving",
    "worst_case_risk": "risk",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
