"""What the ball did in a set of fits, and the summary of the map of where it matters."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from .intervals import half_width, overlap_of

# The solvers prove an optimum to within this.
TOLERANCE = 1e-4
TEST_ROWS = {"moons": "fresh", "breast_cancer": "resplit"}


def shares_of(optima: pd.Series) -> dict[str, float]:
    """Return in what share of these fits the ball was idle, was binding, or left nothing to choose.

    At an optimum of 0 every draw is right, and the radius changes nothing. At 1, every detector
    is as bad as any other.
    """
    optima = optima.dropna().astype(float)
    is_idle, is_vacuous = optima <= 0, optima >= 1 - TOLERANCE
    return {
        "idle_share": is_idle.mean(),
        "binding_share": (~is_idle & ~is_vacuous).mean(),
        "vacuous_share": is_vacuous.mean(),
    }


def regimes_summary(fits: pd.DataFrame) -> pd.DataFrame:
    """Return the means at each ε and radius, and the test error's difference from radius 0."""
    return pd.DataFrame(list(_rows(fits)))


def _rows(fits: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for (dataset, epsilon), curve in fits.groupby(["dataset", "epsilon"], sort=False):
        curve = curve.set_index("repeat")
        overlap = overlap_of(curve, TEST_ROWS[dataset])
        without_ball = curve.loc[curve["x"] == 0, "y"]
        for x, trials in curve.groupby("x"):
            gaps = trials["y"] - without_ball
            yield {
                **{"dataset": dataset, "epsilon": epsilon, "x": x, "trials": len(trials)},
                **trials[["train_size", "limit", "sampled", "true"]].mean(),
                **shares_of(trials["value"]),
                "impossible_share": trials["is_impossible"].mean(),
                "max_error": trials["y"].mean(),
                "difference": gaps.mean(),
                "difference_interval": half_width(gaps, overlap),
            }
