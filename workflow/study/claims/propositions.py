"""The claims of the paper's theory. A simulation can refute one, but it cannot prove one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .verdicts import ClaimResult, Estimate, Requirement

# These are measured on random instances, and belong to neither comparison of methods.
THEORY = "theory"
# A measured exponent may miss the stated one by this much.
EXPONENT_TOLERANCE = 0.1
# The sampled optimum must be this near the true one, at the most draws that are tried.
OPTIMUM_TOLERANCE = 0.02


def findings(tables: dict[str, pd.DataFrame]) -> Iterator[ClaimResult]:
    """Yield the result of each proposition.

    ``tables`` has the results of each experiment in ``study.theory``.
    """
    relaxed = tables["relaxations"].pivot_table("y", index="repeat", columns="series")
    yield ClaimResult(
        claim="remark2-value",
        where="Remark 2",
        statement="cvar is a tighter relaxation than hinge",
        comparison=THEORY,
        measure="optimum minus hinge's",
        estimate=Estimate.of_mean(relaxed["cvar"] - relaxed["hinge"]),
        requirement=Requirement(most=0),
    )
    yield ClaimResult(
        claim="proposition1",
        where="Proposition 1",
        statement="the error of D random features falls as 1/√D",
        comparison=THEORY,
        paper=-0.5,
        measure="exponent of D",
        estimate=_exponent(tables["random_features"]),
        requirement=Requirement(most=-0.5 + EXPONENT_TOLERANCE),
    )
    sampled = tables["sampled_optimum"].query("x == x.max()")
    yield ClaimResult(
        claim="proposition3",
        where="Proposition 3",
        statement="the sampled optimum tends to the true one",
        comparison=THEORY,
        paper=0,
        measure="distance at the most draws",
        estimate=Estimate.of_mean((sampled["y"] - sampled["truth"]).abs()),
        requirement=Requirement(most=OPTIMUM_TOLERANCE),
    )
    remainders = tables["variance_expansion"].query("series == 'after the variance term'")
    yield ClaimResult(
        claim="proposition4",
        where="Proposition 4",
        statement="after the variance term, the rest vanishes faster than √(radius/ε)",
        comparison=THEORY,
        paper=0.5,
        measure="exponent of radius/ε",
        estimate=_exponent(_smaller_half(remainders)),
        requirement=Requirement(least=0.5 + EXPONENT_TOLERANCE),
    )
    yield ClaimResult(
        claim="proposition5",
        where="Proposition 5",
        statement="the distance from the Wasserstein worst case is of order ε/radius",
        comparison=THEORY,
        paper=1,
        measure="exponent of ε/radius",
        estimate=_exponent(_smaller_half(tables["wasserstein_limit"])),
        requirement=Requirement(least=1 - EXPONENT_TOLERANCE),
    )


def _smaller_half(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows nearer the limit that a claim is about."""
    return table[table["x"] <= table["x"].median()]


def _exponent(table: pd.DataFrame) -> Estimate:
    """Return the slope of y against x on log scales, as the mean over the random instances."""
    slopes = [
        np.polyfit(np.log(rows["x"]), np.log(rows["y"]), 1)[0]
        for _, rows in table.groupby("repeat")
    ]
    return Estimate.of_mean(pd.Series(slopes))
