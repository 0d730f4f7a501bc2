"""`sinkhorn-detector evaluate`."""

from argparse import Namespace

from ..assessment.error_bounds import Evidence
from ..assessment.unseen import NothingNew
from ..io import storage
from . import bounds
from .common import Result, show, warn
from .new_rows import labelled_rows
from .wording import class_names, error_lines, error_rates


def run(arguments: Namespace) -> None:
    saved = storage.load(arguments.model)
    labels, scores, groups, held = labelled_rows(saved, arguments)
    rates = error_rates(scores, labels, groups, arguments.confidence)
    worst = max(rate["rate"] for rate in rates.values() if rate["rows"])
    overall = sum(rate["errors"] for rate in rates.values()) / len(labels)
    result: Result = {
        **class_names(saved),
        **{kind: rate["rate"] for kind, rate in rates.items()},
        "max_error": worst,
        "overall_error": overall,
        "confidence": arguments.confidence,
        "details": rates,
        "bounds": None,
    }
    try:
        if held is None:
            raise NothingNew
        result |= bounds.bounds_result(Evidence(saved.model, held, arguments.confidence), arguments)
    except NothingNew:
        warn(["the detector was trained on all these rows, so they flatter it and bound nothing"])
    heading = f"Errors on {len(labels):,} rows: maximum {worst:.3f}, overall {overall:.3f}"
    measured = [heading, *error_lines(result, rates, arguments.confidence)]
    show(arguments, result, [*bounds.lines(result), *measured])
