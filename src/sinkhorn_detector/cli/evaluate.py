"""`sinkhorn-detector evaluate`."""

from argparse import Namespace

from ..assessment.rates import rates_of
from ..assessment.unseen import NothingNew
from ..findings import DependenceWarning, GuaranteeWarning, report
from .common import Result, check_report, saved_detector, show
from .labelled_rows import labelled_rows
from .report import reporting, write
from .validation import validation_result
from .wording import class_names, evidence_result, rates_result, result_lines


def run(arguments: Namespace) -> None:
    check_report(arguments)
    fitted = saved_detector(arguments)
    data = labelled_rows(fitted, arguments)
    report(*map(GuaranteeWarning, fitted.model.unassured))
    result: Result = {**class_names(fitted), "bounds": None, "performance": None}
    try:
        evidence = fitted.evidence(data.held, arguments.confidence)
        if not len(evidence.scores):
            raise NothingNew
        result |= evidence_result(evidence, arguments)
        rates, scored = evidence.rates, evidence.scored
    except NothingNew:
        report(
            DependenceWarning(
                "the detector was trained on all these rows, so they flatter it and bound nothing"
            )
        )
    if result["bounds"] is None or len(data.held.rows) < len(data.every.measured.labels):
        failure = (1 - arguments.confidence) / 2
        rates, scored = rates_of(fitted.model, data.every, failure), data.every.measured
    count = sum(rate.rows for rate in rates.wrong)
    worst = max(rate.rate or 0.0 for rate in rates.wrong)
    failure_text = fitted.refutation(rates, arguments.confidence)
    failure_text = failure_text[:1].upper() + failure_text[1:]
    result |= {
        "level_fails": failure_text or None,
        "max_error": worst,
        "overall_error": sum(rate.errors for rate in rates.wrong) / count,
        "confidence": arguments.confidence,
        "validation": validation_result(rates, scored, arguments.confidence),
    }
    measured = rates_result(rates)
    if arguments.report:
        with reporting(arguments):
            from .report.pages import validation_page

            write(arguments.report, validation_page(arguments, fitted, result, measured, scored))
    summary = (
        f"Errors on {count:,} rows: maximum {worst:.3f}, overall {result['overall_error']:.3f}"
    )
    show(
        arguments,
        result,
        [*filter(None, [failure_text]), *result_lines(result, measured), summary],
    )
