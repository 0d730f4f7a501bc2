"""Whether each guarantee keeps its promise, within simulation error.

A guarantee is judged on each kind of data, pooled over the shapes, and on all kinds together.
"""

import numpy as np
import pandas as pd
from scipy.special import bdtr, stdtr
from scipy.stats import binom

ALL_KINDS = "all"
# The chance that an audit of true promises finds any of them broken. Half of it goes to the few
# pools of all kinds, which makes those the sharper tests.
FALSE_ALARM = 0.05
# ``power`` is the chance of noticing a cover that is this much lower than promised.
SHORTFALL = 0.05


def judged(trials: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each pool. ``chance`` is that of so low a result, if the promise is kept."""
    trials = trials.assign(margin=trials["found"] - trials["promised"])
    pools = [_pooled(trials.assign(kind=ALL_KINDS)), _pooled(trials)]
    return pd.concat(pools, ignore_index=True)


def _pooled(trials: pd.DataFrame) -> pd.DataFrame:
    pools = trials.groupby(["guarantee", "on_average", "kind"], sort=False, as_index=False).agg(
        repeats=("found", "size"),
        promised=("promised", "mean"),
        found=("found", "mean"),
        standard_error=("margin", "sem"),
        excess=("excess", "mean"),
    )
    repeats = pools["repeats"]
    promised = pools["promised"]
    least_chance = FALSE_ALARM / 2 / len(pools)
    standard_scores = (pools["found"] - promised) / (pools["standard_error"].fillna(1) + 1e-12)
    chance = np.where(
        pools["on_average"],
        stdtr(np.maximum(repeats - 1, 1), standard_scores),
        bdtr(np.rint(pools["found"] * repeats), repeats, promised),
    )
    most_that_fail = binom.ppf(least_chance, repeats, promised) - 1
    power = binom.cdf(most_that_fail, repeats, promised - SHORTFALL)
    return pools.assign(
        chance=chance,
        kept=chance > least_chance,
        power=np.where(pools["on_average"], np.nan, power),
    )
