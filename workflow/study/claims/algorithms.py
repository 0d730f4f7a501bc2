"""The times of the paper's own algorithms, and its claim about the worst cases of Figure 1."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..theory import DRAWS, PRINTED_SECONDS
from .comparisons import AS_PRINTED
from .verdicts import ClaimResult, Estimate, Requirement


def _timed(table: pd.DataFrame, seconds: pd.Series, **fields: Any) -> ClaimResult:
    return ClaimResult(
        comparison=AS_PRINTED,
        estimate=Estimate.of_median(seconds),
        requirement=None,
        # The references of release 0.5.0 do not have this column.
        hardware=", ".join(dict.fromkeys(table.get("processor", ()))),
        **fields,
    )


def exact_on_moons(table: pd.DataFrame) -> Iterator[ClaimResult]:
    yield _timed(
        table,
        # A solve that was cut would have taken longer than printed.
        table["y"].where(table["is_proven"], math.inf),
        claim="figure1-time",
        where="Figure 1",
        statement="the exact algorithm takes the printed time on moons",
        paper=PRINTED_SECONDS,
        measure="median seconds",
    )


def exact_on_hdgm(table: pd.DataFrame) -> Iterator[ClaimResult]:
    seconds = table.pivot_table("y", "repeat", "series", aggfunc="sum")
    yield _timed(
        table,
        seconds["exact-oa"] / seconds["cvar-sgd"],
        claim="figure2-time",
        where="Figure 2",
        statement="the exact algorithm is slower than the approximate one on HDGM",
        measure="median ratio of their times",
        sizes=sorted(2 * table["x"].unique()),
    )


def first_order(table: pd.DataFrame) -> Iterator[ClaimResult]:
    # A method that ends short of the optimum never gets there.
    table = table.assign(y=table["y"].where(table["is_near"], math.inf))
    seconds = table.pivot(index="repeat", columns="series", values="y")
    yield _timed(
        table,
        (seconds["cvar-conic"] / seconds["cvar-sgd"]).dropna(),
        claim="first-order",
        where="Section III",
        statement="an interior-point method is slower than the first-order one",
        measure="median ratio of their times on moons",
    )


def true_worst_case(table: pd.DataFrame) -> Iterator[ClaimResult]:
    """The paper does not say which point Figure 1 has. The mildest ball is the main reading."""
    points = table[table["draws"] == DRAWS].groupby(["epsilon", "radius"])
    mildest_first = sorted(points, key=lambda point: point[0][1] / point[0][0])
    for number, ((epsilon, radius), solves) in enumerate(mildest_first):
        yield ClaimResult(
            claim="figure1-resembles",
            where="Figure 1",
            statement="the worst-case distributions resemble the data",
            comparison=AS_PRINTED,
            reading=f"ε = {epsilon:g}, radius {radius:g}" if number else "",
            measure="share of their mass where their own class is the likelier",
            estimate=Estimate.of_mean(solves["at_home"]),
            requirement=Requirement(least=0.5),
            optima=solves["sampled"],
            settled=not solves["status"].str.endswith("_limit").any(),
        )


# The claims that each experiment's table bears on.
JUDGES = {
    "true_worst_case": true_worst_case,
    "exact_on_moons": exact_on_moons,
    "exact_on_hdgm": exact_on_hdgm,
    "first_order": first_order,
}
