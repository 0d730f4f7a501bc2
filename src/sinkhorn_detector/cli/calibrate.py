"""`sinkhorn-detector calibrate`."""

from argparse import Namespace

from .. import storage
from ..fitted import Fitted
from ..fitting.settings import checked_levels
from ..settings import LEVEL
from .common import Result, check_detector_output, show
from .labelled_rows import labelled_rows
from .wording import class_names, evidence_result, level_text, rates_result, result_lines


def run(arguments: Namespace) -> None:
    check_detector_output(arguments)
    fitted = storage.load(arguments.model)
    level = {name: getattr(arguments, name) for name in LEVEL}
    if not (arguments.alpha or arguments.sensitivity):
        level = {name: level[name] or fitted.model.parameters[name] for name in LEVEL}
    guarded = checked_levels(level)
    fitted = fitted.calibrated(
        labelled_rows(fitted, arguments, guarded[0].k if guarded else 0).held, level
    )
    rows = fitted.model.reference_sample.declared_counts()
    aim = level_text(fitted) if guarded else "the two errors are balanced"
    conclude(
        fitted,
        arguments,
        {"rows": rows, **level},
        f"Calibrated on {rows[0]:,} + {rows[1]:,} rows: {aim}",
    )


def conclude(fitted: Fitted, arguments: Namespace, facts: Result, summary: str) -> None:
    """Save a detector that was changed for a new site, and say what to expect there."""
    result = class_names(fitted) | facts | {"bounds": None, "model": arguments.output}
    lines = [f"There are no bounds, and no level or p-value is assured: {fitted.model.unproven}"]
    if not fitted.model.unproven:
        evidence = fitted.evidence(None, arguments.confidence)
        result |= evidence_result(evidence, arguments)
        lines = list(result_lines(result, rates_result(evidence.rates)))
    storage.save(fitted, arguments.output)
    result["unproven"] = fitted.model.unproven or None
    show(arguments, result, [summary, *lines, f"Saved the detector in {arguments.output}"])
