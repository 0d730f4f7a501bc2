"""`sinkhorn-detector fit`."""

import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..atomic import replacing
from ..estimator import SinkhornDetector
from ..problem import Array
from ..splits import fold_numbers
from ..tables.filling import fill_values, filled
from ..tables.labelled import Labelled, read_labelled
from ..tables.schema import Schema
from .common import (
    Result,
    certificate_lines,
    certificate_result,
    check_outputs,
    class_names,
    error_lines,
    error_rate,
    note,
    pair,
    progress,
    reading,
    show,
)

FOLDS = 5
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
    settings, folds = _settings(arguments), list(_folds(data.labels, arguments.seed))
    with progress("fitting", total=len(folds) + 2, unit="step") as bar:
        try:
            detector = _fit(settings, data, slice(None))
        except ValueError as error:
            raise ValueError(f"{arguments.data[0]}: {error}") from None
        note(data.notes)
        scores = np.full(len(data.labels), np.nan)
        for held in folds:
            bar.update()
            scores[held] = _held_out_scores(settings, data, held)
        bar.update()
        certificate = detector.certify(arguments.confidence)
    result = _result(arguments, data, detector, scores)
    result["certificate"] = certificate_result(detector, certificate)
    # Both files appear, or neither changes.
    with ExitStack() as stack:
        if arguments.report:
            from .report import page

            text = page(arguments.data, detector, data, scores, result)
            stack.enter_context(replacing(arguments.report)).write_text(text, encoding="utf-8")
        detector.save(arguments.output)
    show(arguments, result, _lines(result))


def _settings(arguments: Namespace) -> dict[str, Any]:
    names = set(SinkhornDetector().get_params()) - {"random_state"}
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    return {**given, "random_state": arguments.seed}


def _fit(settings: dict[str, Any], data: Labelled, chosen: Any) -> SinkhornDetector:
    schema = Schema(data.columns, fill_values(data.rows[chosen]), data.other_classes)
    rows = filled(data.rows[chosen], schema.fill)
    detector = SinkhornDetector(**settings).fit(rows, data.labels[chosen])
    detector.classes_, detector._schema = np.array(data.classes, object), schema
    return detector


def _folds(labels: Array, seed: int) -> Iterator[Array]:
    smaller = int(np.bincount(labels).min())
    if smaller >= 2:
        count = min(FOLDS, smaller)
        numbers = fold_numbers(labels, count, np.random.default_rng(seed))
        for fold in range(min(count, -(-count * ENOUGH_HELD_ROWS // smaller))):
            yield numbers == fold


def _held_out_scores(settings: dict[str, Any], data: Labelled, held: Array) -> Array:
    """Filling and tuning are redone without the held rows, which keeps their errors honest."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        detector = _fit(settings, data, ~held)
    return detector.decision_function(filled(data.rows[held], fill_values(data.rows[~held])))


def _result(
    arguments: Namespace, data: Labelled, detector: SinkhornDetector, scores: Array
) -> Result:
    held_out: Result = {"confidence": arguments.confidence}
    for k in (0, 1):
        own = scores[(data.labels == k) & ~np.isnan(scores)]
        errors = int(np.sum((own > 0) != k))
        held_out[f"type{k + 1}"] = error_rate(errors, len(own), arguments.confidence)
    return {
        **class_names(detector),
        "rows": np.bincount(data.labels).tolist(),
        "columns": [column.name for column in data.columns],
        "category_columns": [column.name for column in data.columns if column.categories],
        "notes": data.notes,
        "settings": {
            "method": detector.method,
            "features": detector.features_,
            "feature_scale": detector.feature_scale_,
            "epsilon": detector.epsilon_,
            "radius": detector.radius_,
            "margin": detector.margin_,
            "columns_standardised": bool((detector.column_scale_ != 1).any()),
            "status": detector.solution_.status,
        },
        "held_out": held_out,
    }


def settings_text(settings: Result) -> str:
    scale = f" at scale {settings['feature_scale']:g}" if settings["feature_scale"] else ""
    units = " in standardised columns" if settings["columns_standardised"] else ""
    return (
        f"method {settings['method']}, features {settings['features']}{scale}, epsilon "
        f"{pair(settings['epsilon'])}{units}, radius {pair(settings['radius'])}, "
        f"margin {settings['margin']:.3g}"
    )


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
