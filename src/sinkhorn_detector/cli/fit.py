"""`sinkhorn-detector fit`."""

import shlex
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..encoding.encoder import Encoder, Observations
from ..encoding.labelled import Labelled, Roles, read_labelled
from ..findings import note, report, sorted_remarks
from ..fitted import Fitted
from ..fitting.drift import CAMERA, FROM_SITES
from ..fitting.settings import DEFAULTS, Parameters
from ..io.atomic import replacing
from ..io.images.files import is_image_path
from ..io.tables.block import find_columns
from ..samples.subjects import IdSource
from ..storage import save
from ..text import key, printable, shown
from . import wording
from .common import Result, check_detector_output, label_file, note_ending, reading, show

LISTED_COLUMNS = 40


def run(arguments: Namespace) -> None:
    if arguments.drift == [FROM_SITES] and arguments.site is None:
        raise ValueError(f"--drift {FROM_SITES} needs --site COLUMN")
    check_detector_output(arguments, arguments.report)
    note_ending(arguments.report, "HTML", [".html", ".htm"])
    images: list[Path] = []
    if _has_images(arguments.data):
        from .image_folders import training_images

        data, encoder, observations, images = training_images(arguments, _roles(arguments))
    else:
        data = _read_table(arguments)
        encoder = Encoder(data.rows.shape[1], data.schema)
        subject_ids = data.subject_ids
        if arguments.group or arguments.no_group:
            subject_ids = subject_ids._replace(source=IdSource.USER)
        observations = Observations(data.rows, data.labels, subject_ids)
    note(*data.notes)
    report(*data.findings)
    has_one_level = bool(arguments.alpha) != bool(arguments.sensitivity)
    if has_one_level and not (arguments.null or arguments.classes):
        h1, h2 = map(shown, data.classes)
        guarded = f"{h1} called {h2}" if arguments.alpha else f"{h2} called {h1}"
        note(
            f"the null class is {h1}, so the level guards against {guarded}; --null {h2} swaps them"
        )
    try:
        fitted = Fitted.fit(
            _parameters(arguments, data),
            observations,
            classes=data.typed_classes,
            encoder=encoder,
            sites=_sites(arguments, data),
        )
    except ValueError as error:
        raise ValueError(f"{arguments.data[0]}: {error}") from None
    result = _result(arguments, data, fitted) | sorted_remarks(arguments.remarks)
    save(fitted, arguments.output)
    if arguments.report:
        _write_report(arguments, fitted, result, images, data.rows)
    if arguments.json:
        note(f"saved the detector in {arguments.output}")
    show(arguments, result, _lines(arguments, result))


def _write_report(
    arguments: Namespace, fitted: Fitted, result: Result, images: list[Path], rows: Array
) -> None:
    try:
        from .report import page

        text = page(arguments.data, fitted, result, images, rows)
        with replacing(arguments.report) as scratch:
            scratch.write_text(printable(text), encoding="utf-8")
    # Whatever went wrong, the user must hear that the fit is safe.
    except Exception as error:
        raise RuntimeError(
            f"{arguments.report}: the report could not be written ({error}); the detector is "
            f"saved in {arguments.output}"
        ) from error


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
        # An image's constant border is part of its shape.
        keep_constant=arguments.image_shape is not None,
        group=arguments.group,
        find_group=not arguments.no_group,
    )


def _read_table(arguments: Namespace) -> Labelled:
    if len(arguments.data) + (arguments.label is not None) + bool(arguments.sheets) != 2:
        raise ValueError(
            "give one file and --label COLUMN, two files and no --label, one workbook and "
            "--sheets H1 H2, or folders of images"
        )
    return read_labelled(
        arguments.data,
        _roles(arguments),
        options=reading(arguments),
        sheets=arguments.sheets,
        label_file=label_file(arguments),
    )


def _sites(arguments: Namespace, data: Labelled) -> list[str] | None:
    if arguments.site is None:
        return None
    spellings: dict[str, str] = {}
    return [spellings.setdefault(key(text), text) for text in data.ids(arguments.site)]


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
    columns = [column.name for column in data.schema.columns]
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


def _flags(arguments: Namespace, data: Labelled, chosen: Parameters) -> str:
    """Return the settled settings as flags. Passed back, they give the same detector."""
    values = chosen | {
        "drift": arguments.drift,
        "site": arguments.site,
        "seed": arguments.seed,
        "null": data.classes[0],
        "group": arguments.group,
        "random_state": None,
        "no_group": arguments.no_group,
        "no_standardise": not chosen["standardise"],
    }
    return shlex.join(word for name, value in values.items() for word in _flag(name, value))


def _flag(name: str, value: Any) -> list[str]:
    """Return the words that give a setting this value. Its default needs none."""
    flag = f"--{name.replace('_', '-')}"
    texts = [str(item) for item in np.ravel(value)]
    is_default = name != "null" and texts in (["auto"], [str(DEFAULTS.get(name))])
    if value is None or value is False or is_default:
        return []
    if value is True:
        return [flag]
    if name in ("epsilon", "radius"):
        texts = list(dict.fromkeys(texts))
    return [f"{flag}={texts[0]}"] if texts[0].startswith("-") else [flag, *texts]


def _result(arguments: Namespace, data: Labelled, fitted: Fitted) -> Result:
    evidence = fitted.evidence(None, arguments.confidence)
    model = fitted.model
    columns = data.schema.columns
    certificate = None
    # It takes longer than the fit, and only the JSON and the report show it.
    if (arguments.json or arguments.report) and model.sample.variants is None:
        certificate = wording.certificate_result(fitted, arguments.confidence, None)
    return {
        **wording.class_names(fitted),
        "rows": np.bincount(data.labels).tolist(),
        "subjects": model.sample.counts(),
        "group": data.schema.group if arguments.group or data.subject_ids.has_repeats else None,
        "columns": [column.name for column in columns],
        "category_columns": [column.name for column in columns if column.categories],
        "settings": _settings_result(arguments, data, fitted),
        **wording.evidence_result(evidence, arguments),
        "held_out": {"confidence": arguments.confidence, **wording.rates_result(evidence.rates)},
        "site_errors": {site: _errors_result(x) for site, x in model.site_errors.items()},
        "certificate": certificate,
    }


def _settings_result(arguments: Namespace, data: Labelled, fitted: Fitted) -> Result:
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
        "flags": _flags(arguments, data, chosen),
    }


def _errors_result(errors: tuple[float, float]) -> Result:
    """Name a site's two errors. That of a class which the site lacks is None."""
    named = zip(wording.KINDS, errors, strict=True)
    return {kind: None if np.isnan(error) else error for kind, error in named}


def _lines(arguments: Namespace, result: Result) -> Iterator[str]:
    columns = result["columns"]
    more = f" and {len(columns) - LISTED_COLUMNS:,} more" if columns[LISTED_COLUMNS:] else ""
    yield from wording.result_lines(result, result["held_out"])
    yield f"H1 (null): {result['h1']}, {result['rows'][0]:,} rows"
    yield f"H2: {result['h2']}, {result['rows'][1]:,} rows"
    if columns:
        yield f"Columns used: {', '.join(columns[:LISTED_COLUMNS])}{more}"
    if result["category_columns"]:
        yield f"Read as categories: {', '.join(result['category_columns'][:LISTED_COLUMNS])}"
    yield f"Settings: {result['settings']['flags']}"
    yield f"Saved the detector in {arguments.output}"
