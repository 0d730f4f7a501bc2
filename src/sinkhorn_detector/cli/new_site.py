"""What `calibrate` and `adapt` share: the level, saving, and the account of what changed."""

from argparse import Namespace
from contextlib import suppress

import numpy as np

from .. import storage
from ..assessment.evidence import Evidence
from ..assessment.unseen import NothingNew
from ..encoding.encoder import Observations
from ..findings import silence
from ..fitted import Fitted
from ..fitting.settings import Parameters
from ..settings import LEVEL
from . import report
from .common import Result, saved_line, show
from .validation import validation_result
from .wording import class_names, evidence_result, rates_result, result_lines


def wanted_level(arguments: Namespace, fitted: Fitted) -> Parameters:
    """Return the level that the flags ask for. Without a new one, the detector keeps its own."""
    level = {name: getattr(arguments, name) for name in LEVEL}
    if arguments.alpha or arguments.sensitivity:
        return level
    return {name: level[name] or fitted.model.parameters[name] for name in LEVEL}


def conclude(
    arguments: Namespace,
    before: Fitted,
    after: Fitted,
    data: Observations,
    facts: Result,
    summary: str,
) -> None:
    """Save a detector that was changed for a new site, and say what to expect there."""
    result = class_names(after) | facts | {"bounds": None, "performance": None}
    result |= {"model": arguments.output, "unproven": after.model.unproven or None}
    lines = [f"There are no bounds, and no level or p-value is assured: {after.model.unproven}"]
    evidence = None
    if not after.model.unproven:
        evidence = after.evidence(None, arguments.confidence)
        result |= evidence_result(evidence, arguments)
        lines = list(result_lines(result, rates_result(evidence.rates)))
    storage.save(after, arguments.output)
    if arguments.report:
        with report.reporting(arguments):
            from .report.pages import change_page

            earlier = None
            if facts.get("labelled", True):
                # What these rows draw from the old detector has been said already.
                with silence(), suppress(NothingNew):
                    earlier = before.evidence(data, arguments.confidence)
            change = {
                "before": _validation(earlier, arguments.confidence),
                "after": _validation(evidence, arguments.confidence),
                "called_h2": {"before": _called_h2(before, data), "after": _called_h2(after, data)},
            }
            page = change_page(arguments, after, result | change, summary, evidence)
            report.write(arguments.report, page)
    show(arguments, result, [summary, *lines, saved_line(arguments, after)])


def _validation(evidence: Evidence | None, confidence: float) -> Result | None:
    if evidence is None or not len(evidence.scores):
        return None
    measured = validation_result(evidence.rates, evidence.scored, confidence)
    return measured | {"method": evidence.performance(None).method}


def _called_h2(fitted: Fitted, data: Observations) -> float:
    return float(np.mean(fitted.model.calls(fitted.model.decision(data.rows)) == 1))
