"""Results as JSON, and in words."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np
from scipy.stats import binomtest

from ..arrays import Array
from ..core.detector import Detector
from ..fitting.model import Model
from ..guarantees.certificate import Certificate
from ..guarantees.mean_bounds import group_means
from ..io.storage import SavedDetector
from .common import Result


def error_rates(scores: Array, labels: Array, groups: Array, confidence: float) -> Result:
    """With Clopper and Pearson's intervals, in which a subject counts once. NaN is no score."""
    rates = {}
    for k in (0, 1):
        own = (labels == k) & ~np.isnan(scores)
        wrong = (scores[own] > 0) != k
        shares, interval = group_means(wrong, groups[own]), None
        if len(shares):
            fewest, most = (int(f(round(shares.sum(), 9))) for f in (np.floor, np.ceil))
            low, high = (
                binomtest(x, len(shares)).proportion_ci(confidence) for x in (fewest, most)
            )
            interval = [float(low[0]), float(high[1])]
        rates[f"type{k + 1}"] = {
            "rate": float(shares.mean()) if len(shares) else None,
            "interval": interval,
            "errors": int(wrong.sum()),
            "rows": len(wrong),
            "subjects": len(shares),
        }
    return rates


def class_names(saved: SavedDetector) -> Result:
    return dict(zip(("h1", "h2"), map(str, saved.classes), strict=True))


def certificate_result(detector: Detector, certificate: Certificate) -> Result:
    return {**asdict(certificate), "epsilon": detector.epsilon, "radius": detector.radius}


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def rounded_up(bound: float) -> str:
    """So that what is printed is still a bound."""
    return f"{np.ceil(round(bound * 1000, 9)) / 1000:.3f}"


def pair(values: Sequence[float]) -> str:
    first, second = (f"{value:.3g}" for value in values)
    return first if first == second else f"{first} and {second}"


def mistakes(names: Result) -> dict[str, str]:
    return {
        "type1": f"type I  ({names['h1']} called {names['h2']})",
        "type2": f"type II ({names['h2']} called {names['h1']})",
    }


def error_lines(names: Result, rates: Result, confidence: float) -> Iterator[str]:
    for kind, mistake in mistakes(names).items():
        rate = rates[kind]
        if not rate["rows"]:
            yield f"  {mistake}: no rows"
            continue
        low, high = rate["interval"]
        subjects = f" rows, {rate['subjects']:,} subjects" * (rate["subjects"] < rate["rows"])
        yield (
            f"  {mistake}: {rate['rate']:.3f}, {percent(confidence)} interval {low:.3f} to "
            f"{high:.3f} ({rate['errors']:,} of {rate['rows']:,}{subjects})"
        )


def _at_most(names: Result, bounds: Result) -> Iterator[str]:
    for kind, mistake in mistakes(names).items():
        yield f"  {mistake}: at most {rounded_up(bounds[kind])}"


def bound_lines(names: Result, bounds: Result) -> Iterator[str]:
    plain = bounds["without_drift"] or bounds
    yield (
        f"What to expect on new data from the same source, at {percent(bounds['confidence'])} "
        f"confidence ({bounds['method']}):"
    )
    yield from _at_most(names, plain)
    if bounds["without_drift"]:
        yield f"Under drift, which here means {bounds['drift']}:"
        yield from _at_most(names, bounds)


def tolerance_line(tolerance: Result) -> str:
    level = f"both errors at or below {tolerance['max_error']:g}"
    if tolerance["drift"] is None:
        return f"No drift could be proven to keep {level}"
    return f"A drift of up to {tolerance['drift']:g} standard deviations keeps {level}"


def level_text(model: Model) -> str:
    alpha, delta = model.parameters["alpha"], model.parameters["delta"]
    if alpha is None:
        return "no level is set"
    how = "on average" if delta is None else f"with {percent(1 - delta)} confidence"
    return f"the type I error is kept at {alpha:g} {how}"


def certificate_lines(names: Result, certificate: Result) -> Iterator[str]:
    yield (
        f"Certificate, at {percent(certificate['confidence'])} confidence, for noisy copies of the "
        f"training rows within radius {pair(certificate['radius'])} (not for new data):"
    )
    yield from _at_most(names, certificate)
    if certificate["vacuous"]:
        yield f"  {certificate['reason']}"
