"""The one rule that turns a measurement into a verdict."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from scipy.stats import binom

from ..summaries.intervals import half_width

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
NOT_TESTABLE = "not testable"
COLUMNS = ["claim", "where", "statement", "comparison", "paper", "measure", "ours", "low", "high"]
COLUMNS += ["requirement", "trials", "test_rows", "verdict"]


class Estimate(NamedTuple):
    """A measured value, with its 95% interval."""

    value: float
    low: float
    high: float
    trials: int

    @classmethod
    def of_mean(cls, values: pd.Series, overlap: float = 0.0) -> "Estimate":
        mean = float(values.mean())
        spread = half_width(values, overlap)
        return cls(mean, mean - spread, mean + spread, len(values))

    @classmethod
    def of_median(cls, values: pd.Series) -> "Estimate":
        """The interval lies between two of the values, and needs at least six of them."""
        ordered = sorted(values)
        # Fewer values than this fall below the true median with a chance of under 2.5%.
        rank = int(binom.ppf(0.025, len(ordered), 0.5))
        low, high = (ordered[rank - 1], ordered[-rank]) if rank else (math.nan, math.nan)
        return cls(float(values.median()), low, high, len(values))


@dataclass(frozen=True)
class Requirement:
    """The range in which a measured value must lie for a claim to hold."""

    least: float = -math.inf
    most: float = math.inf

    def __str__(self) -> str:
        return f"at most {self.most:g}" if self.least == -math.inf else f"at least {self.least:g}"


def verdict(estimate: Estimate, requirement: Requirement) -> str:
    """Return the verdict.

    A claim is decided only if the whole interval lies on one side of its requirement.
    """
    if requirement.least <= estimate.low and estimate.high <= requirement.most:
        return REPRODUCED
    if estimate.high < requirement.least or estimate.low > requirement.most:
        return NOT_REPRODUCED
    return INCONCLUSIVE


@dataclass(frozen=True, kw_only=True)
class ClaimResult:
    """One claim under one comparison, with what we measured of it."""

    claim: str
    where: str
    statement: str
    comparison: str
    paper: float | None = None
    measure: str
    estimate: Estimate
    requirement: Requirement
    test_rows: str = ""
    # False where we lack the paper's data, and measure a stand-in.
    testable: bool = True
    # False where a limit cut some of the fits that the claim is about.
    settled: bool = True

    @property
    def verdict(self) -> str:
        if not self.testable:
            return NOT_TESTABLE
        return verdict(self.estimate, self.requirement) if self.settled else INCONCLUSIVE

    def row(self) -> dict[str, object]:
        return {
            "claim": self.claim,
            "where": self.where,
            "statement": self.statement,
            "comparison": self.comparison,
            "paper": self.paper,
            "measure": self.measure,
            "ours": self.estimate.value,
            "low": self.estimate.low,
            "high": self.estimate.high,
            "requirement": str(self.requirement),
            "trials": self.estimate.trials,
            "test_rows": self.test_rows,
            "verdict": self.verdict,
        }
