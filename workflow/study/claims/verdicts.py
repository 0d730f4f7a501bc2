"""The one rule that turns a measurement into a verdict."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy.stats import binom

from ..summaries.intervals import half_width
from ..summaries.regimes import shares_of

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
NOT_TESTABLE = "not testable"
# What a clock decides differs between machines, so it gets a figure and no verdict.
MEASURED = "measured"
# The chance that an interval misses its value.
MISS = 0.05


@dataclass(frozen=True)
class Estimate:
    """A measured value, with the interval that has any given chance of missing it."""

    value: float
    trials: int
    interval: Callable[[float], tuple[float, float]]

    @classmethod
    def of_mean(cls, values: pd.Series, overlap: float = 0.0) -> "Estimate":
        mean = float(values.mean())

        def interval(miss: float) -> tuple[float, float]:
            spread = half_width(values, overlap, miss)
            return mean - spread, mean + spread

        return cls(mean, len(values), interval)

    @classmethod
    def of_median(cls, values: pd.Series) -> "Estimate":
        """The interval lies between two of the values. At 95%, it needs at least six of them."""
        ordered = sorted(values)

        def interval(miss: float) -> tuple[float, float]:
            # Fewer values than this fall below the true median with under half of that chance.
            rank = int(binom.ppf(miss / 2, len(ordered), 0.5))
            return (ordered[rank - 1], ordered[-rank]) if rank else (math.nan, math.nan)

        return cls(float(values.median()), len(values), interval)

    @classmethod
    def of_largest(cls, parts: Sequence["Estimate"]) -> "Estimate":
        """Any one part can lift the lower end, so the parts share that end's chance of a miss."""

        def interval(miss: float) -> tuple[float, float]:
            low = max(part.interval(miss / len(parts))[0] for part in parts)
            return low, max(part.interval(miss)[1] for part in parts)

        return cls(max(x.value for x in parts), min(x.trials for x in parts), interval)


@dataclass(frozen=True)
class Requirement:
    """The range in which a measured value must lie for a claim to hold."""

    least: float = -math.inf
    most: float = math.inf
    # Whether a value at ``most`` fails, as a tie does where a method is to be the better.
    is_strict: bool = False

    def __str__(self) -> str:
        if self.least == -math.inf:
            return f"{'below' if self.is_strict else 'at most'} {self.most:g}"
        if self.most == math.inf:
            return f"at least {self.least:g}"
        return f"from {self.least:.3g} to {self.most:.3g}"

    def is_exceeded_by(self, value: float) -> bool:
        return value >= self.most if self.is_strict else value > self.most

    def verdict(self, low: float, high: float) -> str:
        """A claim is decided only if the whole interval lies on one side of its requirement."""
        if self.least <= low and not self.is_exceeded_by(high):
            return REPRODUCED
        if high < self.least or self.is_exceeded_by(low):
            return NOT_REPRODUCED
        return INCONCLUSIVE


@dataclass(frozen=True, kw_only=True)
class ClaimResult:
    """One claim under one comparison and one reading, with what we measured of it."""

    claim: str
    where: str
    statement: str
    comparison: str
    paper: float | None = None
    measure: str
    estimate: Estimate
    # None for a time.
    requirement: Requirement | None
    # The processor that such a time is of.
    hardware: str = ""
    test_rows: str = ""
    # What this reading assumes, if it is not the main one.
    reading: str = ""
    # Whether that departs from something that the paper prints.
    is_variation: bool = False
    # The optima of the fits behind it, which say what the ball did.
    optima: Sequence[float] | pd.Series = ()
    # The training sizes behind it, with both classes together.
    sizes: Sequence[int] = ()
    # For a figure from a single run, the share of our trials that err no more.
    share_reaching: float | None = None
    # False where we lack the paper's data, and measure a stand-in.
    testable: bool = True
    # False where a limit of ours cut some of the fits that the claim is about, or a fit failed.
    settled: bool = True

    def verdict(self, miss: float = MISS) -> str:
        if self.requirement is None:
            return MEASURED
        if not self.testable:
            return NOT_TESTABLE
        if not self.settled:
            return INCONCLUSIVE
        return self.requirement.verdict(*self.estimate.interval(miss))

    def row(self) -> dict[str, Any]:
        low, high = self.estimate.interval(MISS)
        allowed = self.requirement or Requirement()
        return {
            "claim": self.claim,
            "where": self.where,
            "statement": self.statement,
            "comparison": self.comparison,
            "paper": self.paper,
            "measure": self.measure,
            "ours": self.estimate.value,
            "low": low,
            "high": high,
            "requirement": str(self.requirement or ""),
            "trials": self.estimate.trials,
            "test_rows": self.test_rows,
            "verdict": self.verdict(),
            "reading": self.reading or "main",
            "sizes": " ".join(f"{size:.0f}" for size in self.sizes),
            "share_reaching": self.share_reaching,
            "is_variation": self.is_variation,
            "hardware": self.hardware,
            **shares_of(pd.Series(self.optima, dtype=float)),
            "least": allowed.least,
            "most": allowed.most,
        }
