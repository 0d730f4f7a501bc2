"""`sinkhorn-detector show`."""

from argparse import Namespace
from collections.abc import Iterator

import numpy as np

from .. import storage
from ..fitted import Fitted
from ..text import listed
from . import wording
from .common import Result, show

LISTED_COLUMNS = 200


def run(arguments: Namespace) -> None:
    fitted = storage.load(arguments.model)
    header = storage.read_header(arguments.model)
    model = fitted.model
    holds_rows = header.get("holds_rows", True)
    has_rows = model.sample.has_rows or model.reference_sample.has_rows
    backbone = fitted.encoder.backbone
    result = wording.class_names(fitted) | {
        "rule": wording.rule_text(fitted),
        "level": wording.level_text(fitted),
        "stage": model.stage.value,
        "backbone": backbone and backbone.name,
        "columns": [] if backbone else list(_columns(fitted)),
        "format": header["version"],
        "release": header.get("release"),
        "holds_rows": holds_rows,
        "private_file": str(storage.private_path(arguments.model))
        if has_rows and not holds_rows
        else None,
        "can_be_handed_on": not (holds_rows or model.has_rows_as_landmarks),
        "bounds": None,
        "performance": None,
    }
    if model.unproven or not (model.repeatable or model.is_calibrated):
        why = model.unproven or "its format does not say; evaluate it on new rows"
        expectation = [f"Nothing is known of its errors on new data: {why}"]
    else:
        evidence = fitted.evidence(None, arguments.confidence)
        result |= wording.evidence_result(evidence, arguments)
        expectation = list(wording.result_lines(result, wording.rates_result(evidence.rates)))
    show(
        arguments,
        result,
        [*_lines(result), *expectation, *_file_lines(fitted, result)],
    )


def _columns(fitted: Fitted) -> Iterator[Result]:
    schema = fitted.encoder.schema
    profile = fitted.profile
    names = fitted.encoder.encoded_names
    for number, first in enumerate(profile.firsts.tolist()):
        column = schema.columns[number] if schema else None
        if column and column.categories is not None:
            yield {"name": column.name, "categories": column.categories}
        else:
            unit = column.unit if column else ""
            yield {
                "name": names[first],
                "unit": unit or None,
                "range": profile.ends[:, first].tolist(),
            }


def _lines(result: Result) -> Iterator[str]:
    h1, h2 = result["h1"], result["h2"]
    null = "no null was named" if result["null_by_sorting"] else f"the null is {h1}"
    yield f"Classes: {h1} and {h2}; {null}. {result['rule']}"
    yield f"Level: {result['level']}"
    if result["backbone"]:
        yield f"It reads images, through {result['backbone']}"
        return
    yield "Columns:"
    for column in result["columns"][:LISTED_COLUMNS]:
        if "categories" in column:
            values = listed(column["categories"], 20)
        else:
            lowest, highest = (
                np.format_float_positional(x, 5, fractional=False, trim="-")
                for x in column["range"]
            )
            values = f"{lowest} to {highest} {column['unit'] or ''}".rstrip()
        yield f"  {column['name']}: {values}"
    if more := result["columns"][LISTED_COLUMNS:]:
        yield f"  and {len(more):,} more, which --json lists"


def _file_lines(fitted: Fitted, result: Result) -> Iterator[str]:
    by = f", by version {result['release']}" if result["release"] else ""
    yield f"It was last {result['stage']}, and saved in format {result['format']}{by}"
    if result["holds_rows"]:
        cure = "fit it again" if fitted.model.has_rows_as_landmarks else "save it again"
        yield f"This file holds its training rows and ids, so do not hand it on; for that, {cure}"
    elif result["private_file"]:
        yield f"The private file is at hand. It holds the rows and ids: {result['private_file']}"
        if not result["can_be_handed_on"]:
            yield "The detector works only beside it; to hand it on, fit it again"
    else:
        yield (
            "The private file is not at hand. This one holds no rows or ids, and cannot adapt, "
            "certify, mark novel rows, or check new rows for copies and known subjects"
        )
