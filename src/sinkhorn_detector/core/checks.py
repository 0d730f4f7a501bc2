"""Checks of users' settings, whose messages name the setting."""

from numbers import Integral
from typing import Any

import numpy as np


def positive_pair(name: str, value: Any, *, zero_allowed: bool = False) -> tuple[float, float]:
    """Read a setting that is one number for both hypotheses, or one for each."""
    try:
        first, second = np.broadcast_to(np.asarray(value, dtype=float), (2,))
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a number or a pair of numbers, not {value!r}") from None
    _check_range(name, value, [first, second], zero_allowed)
    return float(first), float(second)


def positive_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise ValueError(f"{name} must be a number, not {value!r}")
    _check_range(name, value, [float(value)], zero_allowed=False)
    return float(value)


def _check_range(name: str, given: Any, numbers: list[float], zero_allowed: bool) -> None:
    if not all(np.isfinite(x) and (x >= 0 if zero_allowed else x > 0) for x in numbers):
        least = "at least 0" if zero_allowed else "above 0"
        raise ValueError(f"{name} must be finite and {least}, not {given!r}")


def whole_number(name: str, value: Any, least: int) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)
