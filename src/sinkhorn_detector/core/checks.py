"""Checks of users' settings, whose messages name the setting."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from ..arrays import Array
from ..limits import LARGEST_NUMBER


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


def probability(name: str, value: Any, example: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be between 0 and 1, such as {example}, not {value!r}")
    return float(value)


def refuse_huge(rows: Array) -> Array:
    """Return the rows, unless their squares would overflow."""
    if rows.size and max(np.fmax.reduce(rows, None), -np.fmin.reduce(rows, None)) > LARGEST_NUMBER:
        row, column = np.argwhere(np.abs(rows) > LARGEST_NUMBER)[0]
        raise ValueError(
            f"X[{row}, {column}] is {rows[row, column]:g}, and the squares of numbers above "
            f"{LARGEST_NUMBER:g} overflow; correct the cell or rescale X"
        )
    return rows


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)
