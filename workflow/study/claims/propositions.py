"""The claims of the paper's theory. A simulation can refute one, but it cannot prove one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .comparisons import THEORY
from .verdicts import ClaimResult, Estimate, Requirement

# A measured exponent may miss the stated one by this much.
EXPONENT_TOLERANCE = 0.1
# The sampled optimum must be this near the true one, at the most draws that are tried.
OPTIMUM_TOLERANCE = 0.02
# A ratio counts as bounded if it gains no more than this share of itself over five decades.
GROWTH_TOLERANCE = 0.1


def relaxations(table: pd.DataFrame) -> Iterator[ClaimResult]:
    relaxed = table.pivot_table("y", index="repeat", columns="series")
    yield ClaimResult(
        claim="remark2-value",
        where="Remark 2",
        statement="CVaR is a tighter relaxation than the hinge loss",
        comparison=THEORY,
        measure="its optimum minus that one's",
        estimate=Estimate.of_mean(relaxed["cvar"] - relaxed["hinge"]),
        requirement=Requirement(most=0),
        optima=table.loc[table["series"] == "cvar", "y"],
    )


def random_features(table: pd.DataFrame) -> Iterator[ClaimResult]:
    yield ClaimResult(
        claim="proposition1",
        where="Proposition 1",
        statement="the error of D random features falls as 1/√D",
        comparison=THEORY,
        paper=-0.5,
        measure="exponent of D",
        estimate=_exponent(table),
        requirement=Requirement(most=-0.5 + EXPONENT_TOLERANCE),
    )


def sampled_optimum(table: pd.DataFrame) -> Iterator[ClaimResult]:
    sampled = table.query("x == x.max()")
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


def variance_expansion(table: pd.DataFrame) -> Iterator[ClaimResult]:
    remainders = table.query("series == 'after the variance term'")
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


def wasserstein_limit(table: pd.DataFrame) -> Iterator[ClaimResult]:
    """A fitted exponent cannot see a logarithm, so this asks whether a ratio stays bounded."""
    ratios = table.assign(y=table["y"] / table["x"]).pivot(index="repeat", columns="x", values="y")
    nearest, further = ratios.columns[0], ratios.columns[5]
    yield ClaimResult(
        claim="proposition5",
        where="Proposition 5",
        statement="the distance from the Wasserstein worst case is of order ε/radius",
        comparison=THEORY,
        paper=0,
        measure="relative growth of their ratio over five decades",
        estimate=Estimate.of_mean(ratios[nearest] / ratios[further] - 1),
        requirement=Requirement(most=GROWTH_TOLERANCE),
    )


def radius_expansion(table: pd.DataFrame) -> Iterator[ClaimResult]:
    yield ClaimResult(
        claim="radius-expansion",
        where="Section IV",
        statement="the worst case adds to the error as the radius to the power 2/3",
        comparison=THEORY,
        paper=2 / 3,
        measure="exponent of the radius",
        estimate=_exponent(table),
        requirement=Requirement(2 / 3 - EXPONENT_TOLERANCE, 2 / 3 + EXPONENT_TOLERANCE),
    )


# The claims that each experiment's table decides.
JUDGES = {
    "relaxations": relaxations,
    "random_features": random_features,
    "sampled_optimum": sampled_optimum,
    "variance_expansion": variance_expansion,
    "wasserstein_limit": wasserstein_limit,
    "radius_expansion": radius_expansion,
}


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
