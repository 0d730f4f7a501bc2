"""What a validation reports: counts, sensitivity, specificity, likelihood ratios and the AUC."""

from typing import Any

import numpy as np

from ..assessment.rates import Rate, Rates, Scored
from ..guarantees.intervals import auc_interval, ratio_interval
from ..guarantees.ranks import auc
from .common import Result
from .wording import rounded_down, rounded_up

MEASURES = {
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "positive_likelihood_ratio": "Positive likelihood ratio",
    "negative_likelihood_ratio": "Negative likelihood ratio",
    "auc": "AUC",
}


def validation_result(rates: Rates, scored: Scored, confidence: float) -> Result:
    """Return the counts, and each measure with its interval. None is unknown, or infinite."""
    right = [_complement(rate) for rate in rates.not_right]
    undecided = [0, 0] if rates.undecided is None else [rate.errors for rate in rates.undecided]
    result: Result = dict.fromkeys(MEASURES)
    result["counts"] = {
        f"h{k + 1}": {
            "right": wrong.rows - wrong.errors - undecided[k],
            "wrong": wrong.errors,
            "undecided": undecided[k],
        }
        for k, wrong in enumerate(rates.wrong)
    }
    for name, rate in zip(("specificity", "sensitivity"), right, strict=True):
        if rate.interval is not None:
            result[name] = _measure(rate.rate, rate.interval)
    if all(rate.rows for rate in right):
        result["positive_likelihood_ratio"] = _ratio(right[1], rates.wrong[0])
        result["negative_likelihood_ratio"] = _ratio(rates.wrong[1], right[0])
        is_scored = ~np.isnan(scored.scores)
        area = auc(*(scored.scores[is_scored & (scored.labels == k)[:, None]] for k in (0, 1)))
        subjects = (max(right[0].subjects, 1), max(right[1].subjects, 1))
        result["auc"] = _measure(area, auc_interval(area, subjects, confidence))
    return result


def _complement(rate: Rate) -> Rate:
    if rate.rate is None or rate.interval is None:
        return rate
    low, high = rate.interval
    return rate._replace(rate=1 - rate.rate, interval=(1 - high, 1 - low))


def _ratio(top: Any, bottom: Any) -> Result:
    value = top.rate / bottom.rate if bottom.rate else np.inf
    return _measure(value, ratio_interval(top.rate, top.interval, bottom.rate, bottom.interval))


def _measure(value: Any, interval: tuple[float, float]) -> Result:
    value, low, high = (float(x) if np.isfinite(x) else None for x in (value, *interval))
    return {"value": value, "interval": [low, high]}


def count_table(names: list[str], validation: Result) -> list[list[str]]:
    null, other = validation["counts"].values()
    table = [
        ["truly", f"called {names[1]}", f"called {names[0]}", "undecided"],
        [names[1], *(f"{other[call]:,}" for call in ("right", "wrong", "undecided"))],
        [names[0], *(f"{null[call]:,}" for call in ("wrong", "right", "undecided"))],
    ]
    return table if null["undecided"] + other["undecided"] else [row[:-1] for row in table]


def measure_table(result: Result, validations: dict[str, Result]) -> list[list[str]]:
    """Return a column for each validation, under its name."""
    labels = MEASURES
    if result["null_by_sorting"]:
        h1, h2 = result["h1"], result["h2"]
        labels = MEASURES | {
            "sensitivity": f"{h2} called rightly",
            "specificity": f"{h1} called rightly",
            "positive_likelihood_ratio": f"Likelihood ratio of a call of {h2}",
            "negative_likelihood_ratio": f"Likelihood ratio of a call of {h1}",
        }
    rows = [
        [label, *(_cell(found[name]) for found in validations.values())]
        for name, label in labels.items()
    ]
    return [["", *validations], *rows]


def _cell(measure: Result | None) -> str:
    """Round the interval outwards, so that its ends are the bounds that are printed elsewhere."""
    if measure is None:
        return "unknown"
    low, high = measure["interval"]
    value = "undefined" if measure["value"] is None else f"{measure['value']:.3f}"
    return f"{value} ({rounded_down(low or 0)} to {'∞' if high is None else rounded_up(high)})"
