"""What every solver shares: tolerances, the clock, and the form of an answer."""

import sys
import time
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..core.problem import Problem, flat

TOLERANCE = {"exact": 1e-6, "cvar": 1e-4, "hinge": 1e-4}
QUIET_SECONDS = 5.0


class Outcome(NamedTuple):
    theta: Array
    lower_bound: float
    # Asks the caller to look for the widest separator, for a solver that has not done so.
    may_be_separable: bool = False
    # Near the best t_1 and t_2 of the cvar objective for this theta.
    t: Array | None = None


class Clock:
    """The limits of one solve, and its progress line once it has run for a while."""

    def __init__(
        self, seconds: float = np.inf, label: str = "solve", steps: float = np.inf
    ) -> None:
        self._start = time.monotonic()
        self._seconds = seconds
        self._steps_allowed = steps
        self.steps_spent = 0
        self._label = label
        self._line: Any = None

    @property
    def remaining(self) -> float:
        return max(self._seconds - (time.monotonic() - self._start), 0.0)

    @property
    def out_of_work(self) -> bool:
        return self.steps_spent >= self._steps_allowed

    @property
    def expired(self) -> bool:
        return self.out_of_work or self.remaining <= 0

    def spend(self, steps: int = 1) -> None:
        """Count steps of work. Unlike seconds, they are the same however busy the machine is."""
        self.steps_spent += steps

    @property
    def overdue(self) -> float:
        """Seconds past the deadline."""
        return time.monotonic() - self._start - self._seconds

    @property
    def half_spent(self) -> bool:
        return self.remaining < self._seconds / 2 or self.steps_spent > self._steps_allowed / 2

    def report(self, lower: float, upper: float) -> None:
        if time.monotonic() - self._start < QUIET_SECONDS:
            return
        if self._line is None:
            from tqdm import tqdm

            self._line = tqdm(
                bar_format="{desc} [{elapsed}]",
                mininterval=0.5 if sys.stderr.isatty() else 30,
                miniters=1,
                delay=1e-9,
            )
            self._line.start_t -= QUIET_SECONDS
            self._line.last_print_t = 0
        text = f"{self._label}: optimum between {lower:.4f} and {upper:.4f}"
        self._line.set_description_str(text, refresh=False)
        self._line.update()

    def close(self) -> None:
        if self._line is not None:
            self._line.close()


def unit(vector: Array) -> Array:
    """Return the vector scaled to length 1, or the first axis if it has no direction."""
    length = np.linalg.norm(vector)
    # Rescaling by a rounding error could take a draw off the margin.
    if abs(length - 1) < 1e-14:
        return vector
    if length > 0 and np.isfinite(length):
        return vector / length
    return np.eye(1, len(vector))[0]


def mean_difference(problem: Problem) -> Array:
    """Return the direction from H2's mean feature to H1's: a first guess at theta."""
    first, second = (np.ones(len(rows)) @ rows / len(rows) for rows in map(flat, problem.features))
    return unit(first - second)
