"""The claims about the paper's own algorithms, and about the detector that they find."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from ..theory import DRAWS, PRINTED_SECONDS
from .comparisons import AS_PRINTED
from .verdicts import ClaimResult, Estimate, Requirement

# Two solves on one machine differ by less than this factor by chance.
CLEARLY_SLOWER = Requirement(least=1.5)
# The sampled optimum may understate its detector's true worst-case error by this much.
SAMPLING_TOLERANCE = 0.1


def exact_on_moons(table: pd.DataFrame) -> Iterator[ClaimResult]:
    yield ClaimResult(
        claim="figure1-time",
        where="Figure 1",
        statement="the exact algorithm takes no longer than printed on moons",
        comparison=AS_PRINTED,
        paper=PRINTED_SECONDS,
        measure="median seconds",
        # A solve that was cut would have taken longer than printed.
        estimate=Estimate.of_median(table["y"].where(table["is_proven"], math.inf)),
        requirement=Requirement(most=PRINTED_SECONDS),
    )
    yield ClaimResult(
        claim="global-optimum",
        where="Section I",
        statement="the exact algorithm proves a global optimum on moons",
        comparison=AS_PRINTED,
        measure="median gap between its bounds, within the printed time",
        estimate=Estimate.of_median(table["gap"]),
        requirement=Requirement(most=0),
    )


def exact_on_hdgm(table: pd.DataFrame) -> Iterator[ClaimResult]:
    seconds = table.pivot_table("y", "repeat", "series", aggfunc="sum")
    yield ClaimResult(
        claim="figure2-time",
        where="Figure 2",
        statement="the exact algorithm is slower than the approximate one on HDGM",
        comparison=AS_PRINTED,
        measure="median ratio of seconds",
        estimate=Estimate.of_median(seconds["exact-oa"] / seconds["cvar-sgd"]),
        requirement=CLEARLY_SLOWER,
        sizes=sorted(2 * table["x"].unique()),
    )


def first_order(table: pd.DataFrame) -> Iterator[ClaimResult]:
    # A method that ends short of the optimum never gets there.
    table = table.assign(y=table["y"].where(table["is_near"], math.inf))
    seconds = table.pivot(index="repeat", columns="series", values="y")
    yield ClaimResult(
        claim="first-order",
        where="Section III",
        statement="the first-order method is faster than an interior-point one on moons",
        comparison=AS_PRINTED,
        measure="median ratio of the latter's seconds to the former's",
        estimate=Estimate.of_median((seconds["cvar-conic"] / seconds["cvar-sgd"]).dropna()),
        requirement=CLEARLY_SLOWER,
    )


def true_worst_case(table: pd.DataFrame) -> Iterator[ClaimResult]:
    """Judge the mean over the paper's grid. Each of its points alone is another reading."""
    table = table[table["draws"] == DRAWS]
    yield from _of_the_true_worst_case(table, "")
    for (epsilon, radius), rows in table.groupby(["epsilon", "radius"]):
        yield from _of_the_true_worst_case(rows, f"ε = {epsilon:g}, radius {radius:g}")


def _of_the_true_worst_case(table: pd.DataFrame, reading: str) -> Iterator[ClaimResult]:
    means = table.groupby("repeat")[["sampled", "true", "at_home"]].mean()
    is_solved = not table["status"].str.endswith("_limit").any()
    finding = partial(ClaimResult, comparison=AS_PRINTED, reading=reading, settled=is_solved)
    yield finding(
        claim="true-worst-case",
        where="Section II",
        statement="the exact detector's true worst-case error on moons is below a coin's",
        measure="true worst-case error",
        estimate=Estimate.of_mean(means["true"]),
        requirement=Requirement(most=0.5, is_strict=True),
    )
    yield finding(
        claim="sampled-worst-case",
        where="Section III",
        statement="the sampled optimum on moons is near that true worst-case error",
        measure="true worst-case error minus the sampled optimum",
        estimate=Estimate.of_mean(means["true"] - means["sampled"]),
        requirement=Requirement(most=SAMPLING_TOLERANCE),
    )
    yield finding(
        claim="figure1-resembles",
        where="Figure 1",
        statement="the worst-case distributions resemble the data",
        measure="share of their mass where their own class is the likelier",
        estimate=Estimate.of_mean(means["at_home"]),
        requirement=Requirement(least=0.5),
    )


# The claims that each experiment's table decides.
JUDGES = {
    "true_worst_case": true_worst_case,
    "exact_on_moons": exact_on_moons,
    "exact_on_hdgm": exact_on_hdgm,
    "first_order": first_order,
}
