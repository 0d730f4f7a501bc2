"""`sinkhorn-detector fit`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..encoding.block import find_columns
from ..encoding.cells import Cells, Roles
from ..encoding.encoder import Encoder, Observations
from ..encoding.learning import from_table
from ..findings import sorted_remarks
from ..fitted import Fitted
from ..fitting.settings import Parameters
from ..inputs.table_files import file_cells
from ..io.images.files import is_image_path
from ..samples.subjects import INDEPENDENT
from ..settings import CAMERA, DEFAULTS, FROM_SITES, SETTINGS
from ..storage import save
from ..text import key
from . import report, wording
from .common import Result, check_detector_output, label_file, reading, saved_line, show
from .flags import settings_line

LISTED_COLUMNS = 40


def run(arguments: Namespace) -> None:
    if arguments.drift == [FROM_SITES] and arguments.site is None:
        raise ValueError(f"--drift {FROM_SITES} needs --site COLUMN")
    check_detector_output(arguments)
    roles = _roles(arguments)
    images: list[Path] = []
    if _has_images(arguments.data):
        from ..inputs.images import from_images
        from .image_folders import CLASS_COLUMN, image_cells

        images, cells = image_cells(arguments)
        roles = replace(roles, label=arguments.label or CLASS_COLUMN)
        encoder, data = from_images(images, cells, roles)
    else:
        cells = _table_cells(arguments, roles)
        encoder, data = from_table(cells, roles)
    try:
        fitted = Fitted.fit(
            _parameters(arguments, cells, encoder),
            data,
            classes=cells.typed_classes,
            encoder=encoder,
            sites=_sites(arguments, cells),
        )
    except ValueError as error:
        raise ValueError(f"{arguments.data[0]}: {error}") from None
    if arguments.prevalence is not None:
        fitted.require_null("a prevalence")
    result = _result(arguments, data, fitted)
    save(fitted, arguments.output)
    result |= sorted_remarks(arguments.remarks)
    if arguments.report:
        with report.reporting(arguments):
            from .report.pages import fit_page

            page = fit_page(arguments, fitted, result, images, data.rows)
            report.write(arguments.report, page)
    show(arguments, result, [*_lines(result), saved_line(arguments, fitted)])


def _has_images(paths: list[str]) -> bool:
    return any(map(Path.is_dir, map(Path, paths))) or (
        len(paths) > 2 and all(map(is_image_path, paths))
    )


def _roles(arguments: Namespace) -> Roles:
    return Roles(
        label=arguments.label,
        classes=arguments.classes,
        null=arguments.null,
        ignore=[*arguments.ignore, *filter(None, [arguments.site])],
        keep=arguments.keep,
        categories=arguments.category,
        are_pixels=arguments.image_shape is not None,
        group=arguments.group,
        find_group=not arguments.no_group,
        backbone=arguments.backbone,
        with_changes=arguments.drift == [CAMERA],
    )


def _table_cells(arguments: Namespace, roles: Roles) -> Cells:
    has_label, has_sheets = arguments.label is not None, bool(arguments.sheets)
    is_one_file = len(arguments.data) == 1 and has_label != has_sheets
    is_a_file_for_each_class = len(arguments.data) == 2 and not (has_label or has_sheets)
    if not (is_one_file or is_a_file_for_each_class):
        raise ValueError(
            "give one file and --label COLUMN, two files and no --label, one workbook and "
            "--sheets H1 H2, or folders of images"
        )
    cells = file_cells(
        arguments.data, roles, reading(arguments), arguments.sheets, label_file(arguments)
    )
    return replace(cells, subject_ids=INDEPENDENT) if arguments.no_group else cells


def _sites(arguments: Namespace, cells: Cells) -> list[str] | None:
    if arguments.site is None:
        return None
    spellings: dict[str, str] = {}
    return [spellings.setdefault(key(text), text) for text in cells.ids(arguments.site)]


def _parameters(arguments: Namespace, cells: Cells, encoder: Encoder) -> Parameters:
    given = {x.name: getattr(arguments, x.attribute) for x in SETTINGS}
    classes = cells.typed_classes.tolist()
    return {
        **DEFAULTS,
        **{name: value for name, value in given.items() if value not in (None, [])},
        "drift": _drift(arguments.drift, list(encoder.used_columns)),
        "null": classes[0] if _is_in_users_order(arguments) or classes != sorted(classes) else None,
    }


def _drift(words: list[str] | None, columns: list[str]) -> Any:
    """Read --drift: a name, one number, one for each column, or COLUMN=NUMBER for some columns."""
    if not words:
        return None
    if words in ([FROM_SITES], [CAMERA]):
        return words[0]
    names, _, texts = zip(*(word.rpartition("=") for word in words), strict=True)
    try:
        numbers = list(map(float, texts))
    except ValueError:
        raise ValueError(
            f"--drift takes numbers, COLUMN=NUMBER, {FROM_SITES} or {CAMERA}"
        ) from None
    if all(names):
        drift = np.zeros(len(columns))
        drift[find_columns("--drift", columns, names)] = numbers
        return drift.tolist()
    if len(numbers) == 1:
        return numbers[0]
    if any(names) or len(numbers) != len(columns):
        raise ValueError(
            f"--drift takes one number, or one for each of the {len(columns)} columns used"
        )
    return numbers


def _result(arguments: Namespace, data: Observations, fitted: Fitted) -> Result:
    evidence = fitted.evidence(None, arguments.confidence)
    model = fitted.model
    schema = fitted.encoder.schema
    assert schema is not None
    columns = schema.columns
    certificate = None
    # It takes longer than the fit, and only the JSON and the report show it.
    if (arguments.json or arguments.report) and not model.is_for_camera:
        certificate = wording.certificate_result(fitted, arguments.confidence, None)
    return {
        **wording.class_names(fitted),
        "rows": np.bincount(data.labels).tolist(),
        "subjects": model.sample.counts(),
        "group": schema.group if arguments.group or data.subject_ids.has_repeats else None,
        "columns": [column.name for column in columns],
        "category_columns": [column.name for column in columns if column.categories],
        "settings": _settings_result(arguments, fitted),
        **wording.evidence_result(evidence, arguments),
        "held_out": {"confidence": arguments.confidence, **wording.rates_result(evidence.rates)},
        "site_errors": {site: _errors_result(x) for site, x in model.site_errors.items()},
        "certificate": certificate,
    }


def _is_in_users_order(arguments: Namespace) -> bool:
    """Two files, folders or sheets are in the user's own order."""
    is_in_order = arguments.label is None and (len(arguments.data) == 2 or arguments.sheets)
    return bool(arguments.null or arguments.classes or is_in_order)


def _settings_result(arguments: Namespace, fitted: Fitted) -> Result:
    model = fitted.model
    chosen = model.chosen
    as_chosen = ("method", "features", "margin", "alpha", "delta", "sensitivity")
    return {
        **{name: chosen[name] for name in as_chosen},
        "feature_scale": None if chosen["feature_scale"] == "auto" else chosen["feature_scale"],
        "epsilon": model.detector.epsilon,
        "radius": model.detector.radius,
        "columns_standardised": bool((model.detector.units != 1).any()),
        "status": model.solution.status,
        "level": wording.level_text(fitted),
        "drift": chosen["drift"],
        "flags": settings_line(arguments, chosen),
    }


def _errors_result(errors: tuple[float, float]) -> Result:
    """Name a site's two errors. That of a class which the site lacks is None."""
    named = zip(wording.KINDS, errors, strict=True)
    return {kind: None if np.isnan(error) else error for kind, error in named}


def _lines(result: Result) -> Iterator[str]:
    columns = result["columns"]
    more = f" and {len(columns) - LISTED_COLUMNS:,} more" if columns[LISTED_COLUMNS:] else ""
    yield from wording.result_lines(result, result["held_out"])
    if result["settings"]["alpha"] or result["settings"]["sensitivity"]:
        yield f"Level: {result['settings']['level']}"
    roles = ("Class", "Class") if result["null_by_sorting"] else ("H1 (null)", "H2")
    for role, name, rows in zip(roles, (result["h1"], result["h2"]), result["rows"], strict=True):
        yield f"{role}: {name}, {rows:,} rows"
    if columns:
        yield f"Columns used: {', '.join(columns[:LISTED_COLUMNS])}{more}"
    if result["category_columns"]:
        yield f"Read as categories: {', '.join(result['category_columns'][:LISTED_COLUMNS])}"
    yield f"Settings: {result['settings']['flags']}"
