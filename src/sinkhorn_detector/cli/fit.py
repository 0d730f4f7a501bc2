"""`sinkhorn-detector fit`."""

import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..arrays import Array
from ..fitting.folds import splits
from ..fitting.model import Stream
from ..fitting.settings import DEFAULTS
from ..fitting.training import train
from ..guarantees.certificate import certify
from ..io.atomic import replacing
from ..io.storage import SavedDetector, save
from ..io.tables.filling import fill_values, filled
from ..io.tables.labelled import Labelled, read_labelled
from ..io.tables.schema import Schema
from .common import (
    Result,
    certificate_lines,
    certificate_result,
    check_outputs,
    class_names,
    error_lines,
    error_rate,
    note,
    progress,
    reading,
    settings_text,
    show,
)

# Folds are held out until the smaller class has had this many rows scored.
ENOUGH_HELD_ROWS = 400
LISTED_COLUMNS = 40


def run(arguments: Namespace) -> None:
    if len(arguments.data) + (arguments.label is not None) != 2:
        raise ValueError("give one file and --label COLUMN, or two files and no --label")
    check_outputs([arguments.output, arguments.report], arguments.data)
    data = read_labelled(
        arguments.data,
        arguments.label,
        classes=arguments.classes,
        null=arguments.null,
        ignore=arguments.ignore,
        keep=arguments.keep,
        categories=arguments.category,
        options=reading(arguments),
        # An image's constant border is part of its shape.
        keep_constant=arguments.image_shape is not None,
    )
    settings = _settings(arguments)
    folds = splits(data.labels, np.random.default_rng(arguments.seed), None, ENOUGH_HELD_ROWS)
    with progress("fitting", total=len(folds) + 2, unit="step") as bar:
        try:
            saved = _fit(settings, data, slice(None))
        except ValueError as error:
            raise ValueError(f"{arguments.data[0]}: {error}") from None
        note(data.notes)
        scores = np.full(len(data.labels), np.nan)
        for fitted, held in folds:
            bar.update()
            scores[held] = _held_out_scores(settings, data, fitted, held)
        bar.update()
        random = saved.model.random(Stream.CERTIFICATE)
        certificate = certify(saved.model.detector, arguments.confidence, None, random)
    result = _result(arguments, data, saved, scores)
    result["certificate"] = certificate_result(saved.model.detector, certificate)
    # Both files appear, or neither changes.
    with ExitStack() as stack:
        if arguments.report:
            from .report import page

            text = page(arguments.data, saved.model, data, scores, result)
            stack.enter_context(replacing(arguments.report)).write_text(text, encoding="utf-8")
        save(saved, arguments.output)
    show(arguments, result, _lines(result))


def _settings(arguments: Namespace) -> dict[str, Any]:
    names = set(DEFAULTS) - {"random_state"}
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    return {**DEFAULTS, **given, "random_state": arguments.seed}


def _fit(settings: dict[str, Any], data: Labelled, chosen: Any) -> SavedDetector:
    schema = Schema(data.columns, fill_values(data.rows[chosen]), data.other_classes)
    rows = filled(data.rows[chosen], schema.fill)
    model = train(settings, rows, data.labels[chosen])
    return SavedDetector(model, np.array(data.classes, object), None, schema)


def _held_out_scores(settings: dict[str, Any], data: Labelled, fitted: Array, held: Array) -> Array:
    """Filling and tuning are redone without the held rows, which keeps their errors honest."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        saved = _fit(settings, data, fitted)
    return saved.model.detector.decision(filled(data.rows[held], fill_values(data.rows[fitted])))


def _result(arguments: Namespace, data: Labelled, saved: SavedDetector, scores: Array) -> Result:
    model = saved.model
    held_out: Result = {"confidence": arguments.confidence}
    for k in (0, 1):
        own = scores[(data.labels == k) & ~np.isnan(scores)]
        errors = int(np.sum((own > 0) != k))
        held_out[f"type{k + 1}"] = error_rate(errors, len(own), arguments.confidence)
    return {
        **class_names(saved),
        "rows": np.bincount(data.labels).tolist(),
        "columns": [column.name for column in data.columns],
        "category_columns": [column.name for column in data.columns if column.categories],
        "notes": data.notes,
        "settings": {
            "method": model.parameters["method"],
            "features": model.features,
            "feature_scale": model.feature_scale,
            "epsilon": model.detector.epsilon,
            "radius": model.detector.radius,
            "margin": model.margin,
            "columns_standardised": bool((model.detector.units != 1).any()),
            "status": model.solution.status,
        },
        "held_out": held_out,
    }


def _lines(result: Result) -> Iterator[str]:
    columns, held_out = result["columns"], result["held_out"]
    more = f" and {len(columns) - LISTED_COLUMNS:,} more" if columns[LISTED_COLUMNS:] else ""
    yield f"H1 (null): {result['h1']}, {result['rows'][0]:,} rows"
    yield f"H2: {result['h2']}, {result['rows'][1]:,} rows"
    yield f"Columns used: {', '.join(columns[:LISTED_COLUMNS])}{more}"
    if result["category_columns"]:
        yield f"Read as categories: {', '.join(result['category_columns'][:LISTED_COLUMNS])}"
    yield f"Settings: {settings_text(result['settings'])}"
    if held_out["type1"]["rows"]:
        yield "Held-out errors, by cross-validation of the whole fit:"
        yield from error_lines(result, held_out, held_out["confidence"])
    else:
        yield "Held-out errors: none, as a class has only one row"
    yield from certificate_lines(result, result["certificate"])
