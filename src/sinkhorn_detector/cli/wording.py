"""Results as JSON, and in words."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict
from textwrap import indent

import numpy as np
from tabulate import tabulate

from ..assessment.evidence import Evidence
from ..assessment.rates import Rate, Rates
from ..findings import DependenceWarning
from ..fitted import Fitted
from ..fitting.model import Stream
from ..guarantees.certificate import certify
from .common import Result

KINDS = ("type1", "type2")
SHARE_OF_ALL_ROWS = "Each error is a share of all the rows of its class, not of the decided ones"


def class_names(fitted: Fitted) -> Result:
    h1, h2 = map(str, fitted.classes)
    return {"h1": h1, "h2": h2, "null_by_sorting": not fitted.has_named_null}


def error_names(result: Result) -> list[str]:
    """Name the two errors. They have types only if the null was named."""
    h1, h2 = result["h1"], result["h2"]
    plain = [f"{h1} called {h2}", f"{h2} called {h1}"]
    return (
        plain if result["null_by_sorting"] else [f"type I  ({plain[0]})", f"type II ({plain[1]})"]
    )


def rates_result(rates: Rates) -> Result:
    def by_kind(pair: list[Rate]) -> Result:
        return {kind: rate._asdict() for kind, rate in zip(KINDS, pair, strict=True)}

    result = by_kind(rates.wrong)
    if rates.undecided is not None:
        result |= {"undecided": by_kind(rates.undecided), "not_right": by_kind(rates.not_right)}
    return result


def evidence_result(evidence: Evidence, arguments: Namespace) -> Result:
    # Where all rows are of one class, which only adapt accepts, there are no predictive values.
    prevalence = None if arguments.prevalence in (0, 1) else arguments.prevalence
    found = [remark.message for remark in arguments.remarks]
    result: Result = {
        "bounds": asdict(evidence.bounds(arguments.bound_radius)),
        "performance": asdict(evidence.performance(prevalence)),
        "suspicions": list(
            dict.fromkeys(x.fact for x in found if isinstance(x, DependenceWarning))
        ),
    }
    del result["performance"]["classes"]
    if arguments.tolerate is not None:
        result["drift_tolerance"] = asdict(evidence.tolerance(arguments.tolerate))
    return result


def certificate_result(fitted: Fitted, confidence: float, draws: int | None) -> Result:
    detector = fitted.gaussian("the certificate")
    random = fitted.model.random(Stream.CERTIFICATE)
    certificate = certify(detector, confidence, draws, random)
    return {**asdict(certificate), "epsilon": detector.epsilon, "radius": detector.radius}


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def rounded_up(bound: float) -> str:
    """Round up to three decimals, so that what is printed is still a bound."""
    return f"{np.ceil(round(bound * 1000, 9)) / 1000:.3f}"


def rounded_down(bound: float) -> str:
    return f"{np.floor(round(bound * 1000, 9)) / 1000:.3f}"


def _figure(value: float | None) -> str:
    return "unknown" if value is None or np.isnan(value) else f"{value:.3f}"


def rate_table(result: Result, rates: Result) -> list[list[str]]:
    """Return what was measured, each figure with its bound if the result has any."""
    may_decline = "undecided" in rates
    table = [["class", "rows", "called rightly", "called wrongly"]]
    if may_decline:
        table[0].append("undecided")
    for k, right_name, wrong_name in ((1, "sensitivity", "type II"), (0, "specificity", "type I")):
        wrong = rates[KINDS[k]]
        not_right = rates.get("not_right", rates)[KINDS[k]]["rate"]
        count = f"{wrong['rows']:,}"
        if wrong["subjects"] < wrong["rows"]:
            count += f" ({wrong['subjects']:,} independent)"
        figures = [_figure(None if not_right is None else 1 - not_right), _figure(wrong["rate"])]
        if not result["null_by_sorting"]:
            figures = [f"{right_name} {figures[0]}", f"{wrong_name:7} {figures[1]}"]
        if may_decline:
            figures.append(_figure(rates["undecided"][KINDS[k]]["rate"]))
        if performance := result["performance"]:
            figures[0] += f", at least {rounded_down(performance[f'{right_name}_bound'])}"
            figures[1] += f", at most {rounded_up(performance['error_bounds'][k])}"
            if may_decline:
                figures[2] += f", at most {rounded_up(performance['undecided_bounds'][k])}"
        table.append([result[f"h{k + 1}"], count, *figures])
    return table


def result_lines(result: Result, rates: Result) -> Iterator[str]:
    if bounds := result["bounds"]:
        yield (
            f"What to expect on new data from the same source, at {percent(bounds['confidence'])} "
            f"confidence ({bounds['method']}):"
        )
    yield indent(tabulate(rate_table(result, rates), (), "plain", disable_numparse=True), "  ")
    if "undecided" in rates:
        yield f"  {SHARE_OF_ALL_ROWS}"
    yield from further_lines(result)


def further_lines(result: Result) -> Iterator[str]:
    """Yield all that follows the table."""
    bounds, performance, h1, h2 = (result[x] for x in ("bounds", "performance", "h1", "h2"))
    if not bounds:
        return
    plain = bounds["without_drift"] or bounds
    yield (
        f"  The larger error is at most {rounded_up(plain['max_error'])} (one bound alone is "
        "tighter than two that must hold together)"
    )
    if plain["declared"] and tuple(plain["declared"]["rows"]) != tuple(plain["rows"]):
        counted, every = (
            " + ".join(f"{n:,}" for n in x["rows"]) for x in (plain, plain["declared"])
        )
        why = "; ".join(result["suspicions"]) or "some rows may not be independent"
        yield f"  The bounds count {counted} independent rows, and not {every}: {why}"
    if performance["auc"] is not None:
        yield f"  AUC {performance['auc']:.3f}"
    for name, rows in zip((h1, h2), bounds["rows"], strict=True):
        if not rows:
            yield f"  The bound of 1 for {name} only means that no row of it could be held out here"
    if performance["prevalence"] is not None:
        yield f"Where {percent(performance['prevalence'])} are {h2}:"
        for kind, sign, name in (("ppv", "positive", h2), ("npv", "negative", h1)):
            yield (
                f"  {sign} predictive value (a call of {name} is right): "
                f"{_figure(performance[kind])}, at least "
                + rounded_down(performance[f"{kind}_bound"])
            )
    if bounds["without_drift"]:
        yield f"Under drift, which here means {bounds['drift']}:"
        yield from _at_most(result, bounds)
    if tolerance := result.get("drift_tolerance"):
        level = f"both errors at or below {tolerance['max_error']:g}"
        drift = tolerance["drift"]
        yield (
            f"No drift could be proven to keep {level}"
            if drift is None
            else f"A drift of up to {drift:g} standard deviations keeps {level}"
        )
    if sites := result.get("site_errors"):
        yield "What to expect at the next site, measured with each left out in turn (no bound):"
        for site, errors in sites.items():
            kinds = error_names(result) if result["null_by_sorting"] else ("type I", "type II")
            named = (f"{name} {_figure(errors[x])}" for name, x in zip(kinds, KINDS, strict=True))
            yield f"  {site}: {', '.join(named)}"


def _at_most(names: Result, bounds: Result) -> Iterator[str]:
    for name, kind in zip(error_names(names), KINDS, strict=True):
        yield f"  {name}: at most {rounded_up(bounds[kind])}"


def level_text(fitted: Fitted, is_refuted: bool = False) -> str:
    texts = []
    for level in fitted.model.levels:
        how = "on average" if level.delta is None else f"with {percent(1 - level.delta)} confidence"
        if level.k == 0:
            texts.append(f"the type I error is kept at {level.alpha:g} {how}")
        elif fitted.model.may_decline:
            texts.append(f"the type II error at {level.alpha:g}, by leaving some rows undecided")
        else:
            texts.append(f"the sensitivity is kept at {1 - level.alpha:g} {how}")
    text = ", and ".join(texts) or "no level is set"
    if is_refuted:
        return f"not kept here; the aim was that {text}"
    is_assured = not (fitted.model.unassured or fitted.model.unproven)
    return text if is_assured or not texts else f"not assured; the aim is that {text}"


def rule_text(fitted: Fitted) -> str:
    """Say how a score becomes a call."""
    h1, h2 = fitted.classes
    low, high = fitted.model.thresholds
    if low == high:
        return f"A positive score means {h2}"
    return (
        f"A score above {high:.3g} means {h2}, one at or below {low:.3g} means {h1}, and one in "
        "between is left undecided"
    )


def certificate_lines(result: Result) -> Iterator[str]:
    radius = " and ".join(dict.fromkeys(f"{value:.3g}" for value in result["radius"]))
    yield (
        f"Certificate, at {percent(result['confidence'])} confidence, for noisy copies of the "
        f"training rows within radius {radius} (not for new data):"
    )
    yield from _at_most(result, result)
    if result["vacuous"]:
        yield f"  {result['reason']}"
