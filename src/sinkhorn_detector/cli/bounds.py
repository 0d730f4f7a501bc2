"""The bounds on new data that `fit`, `evaluate` and `calibrate` report."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict

from ..assessment.error_bounds import Evidence
from .common import Result
from .wording import bound_lines, tolerance_line


def bounds_result(evidence: Evidence, arguments: Namespace) -> Result:
    result = {"bounds": asdict(evidence.bounds(arguments.bound_radius))}
    if arguments.tolerate is not None:
        result["drift_tolerance"] = asdict(evidence.tolerance(arguments.tolerate))
    return result


def lines(result: Result) -> Iterator[str]:
    if result["bounds"]:
        yield from bound_lines(result, result["bounds"])
    if "drift_tolerance" in result:
        yield tolerance_line(result["drift_tolerance"])
