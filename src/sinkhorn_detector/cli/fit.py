"""`sinkhorn-detector fit`."""

import shlex
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..arrays import Array
from ..assessment.error_bounds import Evidence
from ..fitting.chance import chance_warnings
from ..fitting.drift import FROM_SITES
from ..fitting.model import Model, Stream
from ..fitting.sample import sample_of
from ..fitting.settings import DEFAULTS, Parameters
from ..fitting.whole_fit import fit_model, with_held_out
from ..guarantees.certificate import certify
from ..io.atomic import replacing
from ..io.storage import SavedDetector, save
from ..io.tables.block import find_columns
from ..io.tables.cells import MISSING, key
from ..io.tables.filling import fill_values, filled
from ..io.tables.labelled import Labelled, read_labelled
from ..io.tables.schema import Schema
from ..io.tables.suspicions import code_warnings, leak_warnings
from . import bounds
from .common import Result, check_ending, check_outputs, note, reading, show, warn
from .wording import (
    certificate_lines,
    certificate_result,
    class_names,
    error_lines,
    error_rates,
    level_text,
)

LISTED_COLUMNS = 40


def run(arguments: Namespace) -> None:
    data = _read(arguments)
    subjects = sorted(set(map(key, data.ids(data.group))) - MISSING) if data.group else []
    kept = data.other_classes, data.by_rule, arguments.missing, data.group, subjects
    schema = Schema(data.columns, fill_values(data.rows), *kept)
    try:
        sample = sample_of(filled(data.rows, schema.fill), data.labels, data.groups)
        sites = list(map(key, data.ids(arguments.site))) if arguments.site else None
        model = fit_model(_parameters(arguments, data), sample, sites, quiet=True)
    except ValueError as error:
        raise ValueError(f"{arguments.data[0]}: {error}") from None
    suspicions = leak_warnings(data.columns, data.rows, data.labels)
    suspicions += code_warnings(data.columns, data.rows)
    note(data.notes)
    model = with_held_out(model)
    suspicions += chance_warnings(np.asarray(model.held_out), model.sample)
    warn(suspicions)
    saved = SavedDetector(model, data.typed_classes, None, schema)
    result = _result(arguments, data, saved) | {"warnings": suspicions}
    # Both files appear, or neither changes.
    with ExitStack() as stack:
        if arguments.report:
            from .report import page

            text = page(arguments.data, saved, result)
            stack.enter_context(replacing(arguments.report)).write_text(text, encoding="utf-8")
        save(saved, arguments.output)
    if arguments.json:
        note([f"saved the detector in {arguments.output}"])
    show(arguments, result, _lines(arguments, result))


def _read(arguments: Namespace) -> Labelled:
    if len(arguments.data) + (arguments.label is not None) + bool(arguments.sheets) != 2:
        raise ValueError(
            "give one file and --label COLUMN, two files and no --label, or one workbook and "
            "--sheets H1 H2"
        )
    if (arguments.drift == [FROM_SITES]) != (arguments.site is not None):
        raise ValueError(f"--drift {FROM_SITES} and --site COLUMN go together")
    check_outputs([arguments.output, arguments.report], arguments.data)
    check_ending(arguments.output, "a detector", [".skd", ".zip"])
    check_ending(arguments.report, "the report", [".html", ".htm"])
    return read_labelled(
        arguments.data,
        arguments.label,
        classes=arguments.classes,
        null=arguments.null,
        ignore=[*arguments.ignore, *filter(None, [arguments.site])],
        keep=arguments.keep,
        categories=arguments.category,
        options=reading(arguments),
        # An image's constant border is part of its shape.
        keep_constant=arguments.image_shape is not None,
        group=arguments.group,
        find_group=not arguments.no_group,
        sheets=arguments.sheets,
    )


def _parameters(arguments: Namespace, data: Labelled) -> Parameters:
    names = set(DEFAULTS) - {"random_state", "drift", "null"}
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    classes = data.typed_classes.tolist()
    return {
        **DEFAULTS,
        **given,
        "random_state": arguments.seed,
        "drift": _drift(arguments.drift, data),
        "null": None if classes == sorted(classes) else classes[0],
    }


def _drift(words: list[str] | None, data: Labelled) -> Any:
    """From "sites", one number, one for each column, or COLUMN=NUMBER for some columns."""
    if words is None or words == [FROM_SITES]:
        return words and FROM_SITES
    names, _, texts = zip(*(word.rpartition("=") for word in words), strict=True)
    try:
        numbers = list(map(float, texts))
    except ValueError:
        raise ValueError(f"--drift takes numbers, COLUMN=NUMBER or {FROM_SITES}") from None
    if len(words) == 1 and not names[0]:
        return numbers[0]
    drift: Array = np.zeros(len(data.columns))
    if all(names):
        drift[find_columns("--drift", [column.name for column in data.columns], names)] = numbers
    elif len(numbers) == len(drift) and not any(names):
        drift[:] = numbers
    else:
        raise ValueError(
            f"--drift takes one number, or one for each of the {len(drift)} columns used"
        )
    return np.repeat(drift, [column.width for column in data.columns]).tolist()


def _flags(arguments: Namespace, model: Model) -> str:
    """The settings as they were settled; passed back, they give the same detector."""
    settled, detector = model.settled, model.detector
    assert settled is not None

    def numbers(values: tuple[float, float]) -> list[float]:
        return list(dict.fromkeys(values))

    values = {
        "method": [settled.method],
        "features": [model.features],
        "feature-scale": [model.feature_scale],
        "epsilon": numbers(detector.epsilon) if model.drift is None else None,
        "radius": numbers(detector.radius),
        "margin": [model.margin],
        "n-features": [settled.size],
        "draws": [settled.draws],
        "image-shape": settled.image_shape,
        "standardise": [] if settled.standardise and model.drift is None else None,
        "drift": arguments.drift,
        "site": [arguments.site],
        "refine": [] if settled.refine else None,
        "alpha": [arguments.alpha],
        "delta": [arguments.delta],
        "seed": [arguments.seed],
    }
    given = {name: own for name, own in values.items() if own is not None and None not in own}
    return shlex.join(str(word) for name, own in given.items() for word in (f"--{name}", *own))


def _result(arguments: Namespace, data: Labelled, saved: SavedDetector) -> Result:
    model, confidence = saved.model, arguments.confidence
    detector, sample = model.detector, model.sample
    rates = error_rates(np.asarray(model.held_out), sample.labels, sample.groups, confidence)
    certificate = certify(detector, confidence, None, model.random(Stream.CERTIFICATE))
    return {
        **class_names(saved),
        "rows": np.bincount(data.labels).tolist(),
        "subjects": sample.subjects(),
        "group": data.group,
        "columns": [column.name for column in data.columns],
        "category_columns": [column.name for column in data.columns if column.categories],
        "notes": data.notes,
        "settings": {
            "method": model.parameters["method"],
            "features": model.features,
            "feature_scale": model.feature_scale,
            "epsilon": detector.epsilon,
            "radius": detector.radius,
            "margin": model.margin,
            "columns_standardised": bool((detector.units != 1).any()),
            "status": model.solution.status,
            "alpha": arguments.alpha,
            "delta": arguments.delta,
            "level": level_text(model),
            "drift": None if model.drift is None else model.drift.tolist(),
            "flags": _flags(arguments, model),
        },
        **bounds.bounds_result(Evidence(model, None, confidence), arguments),
        "held_out": {"confidence": confidence, **rates},
        "certificate": certificate_result(detector, certificate),
    }


def _lines(arguments: Namespace, result: Result) -> Iterator[str]:
    columns, held_out = result["columns"], result["held_out"]
    more = f" and {len(columns) - LISTED_COLUMNS:,} more" if columns[LISTED_COLUMNS:] else ""
    if held_out["type1"]["rows"]:
        yield from bounds.lines(result)
        yield "Held-out errors, by cross-validation of the whole fit:"
        yield from error_lines(result, held_out, held_out["confidence"])
    else:
        yield "Held-out errors: none, as a class has only one independent row"
    if arguments.alpha:
        yield f"Level: {result['settings']['level']}"
    yield from certificate_lines(result, result["certificate"])
    for name, role, rows, subjects in zip(
        ("h1", "h2"), ("H1 (null)", "H2"), result["rows"], result["subjects"], strict=True
    ):
        yield f"{role}: {result[name]}, {rows:,} rows" + f", {subjects:,} independent" * (
            subjects < rows
        )
    yield f"Columns used: {', '.join(columns[:LISTED_COLUMNS])}{more}"
    if result["category_columns"]:
        yield f"Read as categories: {', '.join(result['category_columns'][:LISTED_COLUMNS])}"
    yield f"Settings: {result['settings']['flags']}"
    yield f"Saved the detector in {arguments.output}"
