"""Filling the reports' templates."""

import base64
import io
from argparse import Namespace
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from ...arrays import Array
from ...assessment.evidence import Evidence
from ...assessment.rates import Scored
from ...findings import sorted_remarks
from ...fitted import Fitted
from ...fitting.model import UNDECIDED
from .. import wording
from ..common import Result
from ..validation import count_table, measure_table
from .columns import leading_columns
from .figures import certificate_figures, score_figure, undecided_figure

SHOWN_IMAGES = 8


def fit_page(
    arguments: Namespace, fitted: Fitted, result: Result, images: Sequence[Path], rows: Array
) -> str:
    """``rows`` are the embeddings of ``images``, if there are any."""
    model = fitted.model
    names = [result["h1"], result["h2"]]
    is_held_out = bool(result["held_out"]["type1"]["rows"])
    scores = model.cache.held_out if is_held_out else model.decision(model.sample.rows)[:, None]
    scored = Scored(np.asarray(scores), model.sample.labels, model.sample.subjects)
    figures = {"scores": score_figure(scored, names, model.thresholds)}
    # With two levels, the table has the true undecided shares, which a guide could only contradict.
    if is_held_out and not model.may_decline:
        figures["undecided"] = undecided_figure(scored, names)
    if not model.is_for_camera:
        figures |= certificate_figures(model, names, arguments.confidence, arguments.show_rows)
    return _page(
        "fit.html",
        arguments,
        fitted,
        result,
        figures=figures,
        table=wording.rate_table(result, result["held_out"]),
        is_held_out=is_held_out,
        leading=[] if images else leading_columns(fitted),
        hardest=_hardest(fitted, images, rows) if images and arguments.show_rows else [],
    )


def validation_page(
    arguments: Namespace, fitted: Fitted, result: Result, rates: Result, scored: Scored
) -> str:
    names = [result["h1"], result["h2"]]
    return _page(
        "validation.html",
        arguments,
        fitted,
        result,
        figure=score_figure(scored, names, fitted.model.thresholds),
        table=wording.rate_table(result, rates),
        counts=count_table(names, result["validation"]),
        measures=measure_table(result, {"measured (interval)": result["validation"]}),
    )


def change_page(
    arguments: Namespace, fitted: Fitted, result: Result, summary: str, after: Evidence | None
) -> str:
    """Return the page of `calibrate` or `adapt`. ``after`` is None if no errors are known."""
    names = [result["h1"], result["h2"]]
    judged = {when: result[when] for when in ("before", "after") if result[when]}
    return _page(
        "change.html",
        arguments,
        fitted,
        result,
        summary=summary,
        is_refitted=fitted.model.trained_on_calibration,
        table=after and wording.rate_table(result, wording.rates_result(after.rates)),
        figure=after and score_figure(after.scored, names, fitted.model.thresholds),
        counts={when: count_table(names, found) for when, found in judged.items()},
        measures=measure_table(result, judged) if judged else None,
    )


def _page(name: str, arguments: Namespace, fitted: Fitted, result: Result, **parts: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["rounded_up"] = wording.rounded_up
    # More than two are single images, whose names may be ids.
    data = arguments.data if len(arguments.data) <= 2 else [f"{len(arguments.data):,} files"]
    paths = [*data, *filter(None, [arguments.labels])]
    shared = {
        "data": " and ".join(Path(path).name for path in paths),
        "label": arguments.label,
        "level_fails": result.get("level_fails"),
        "read_from": Path(getattr(arguments, "model", "")).name,
        "saved_in": Path(getattr(arguments, "output", "")).name,
        "today": date.today().isoformat(),
        "version": version("sinkhorn-detector"),
        "confidence": wording.percent(arguments.confidence),
        "further": list(wording.further_lines(result)),
        "level": wording.level_text(fitted, bool(result.get("level_fails")))
        if fitted.model.levels
        else None,
        "may_decline": fitted.model.may_decline,
        "rule": wording.rule_text(fitted),
        "share_of_all_rows": wording.SHARE_OF_ALL_ROWS,
    }
    remarks = sorted_remarks(arguments.remarks, for_others=True, with_names=arguments.show_rows)
    return environment.get_template(name).render(result | remarks | shared | parts)


def _hardest(fitted: Fitted, images: Sequence[Path], rows: Array) -> list[dict[str, Any]]:
    from ...io.images.intensity import Band, opened

    sample = fitted.model.sample
    scores = np.asarray(fitted.model.cache.held_out)[:, 0]
    scores = np.where(np.isnan(scores), fitted.model.decision(sample.rows), scores)
    calls = fitted.model.calls(scores)
    scale = fitted.encoder.intensity_scale and Band(*fitted.encoder.intensity_scale)
    found = []
    for i in np.argsort((2 * sample.labels - 1) * scores)[:SHOWN_IMAGES]:
        path = images[(rows == sample.rows[i]).all(axis=1).argmax()]
        opened(path, scale).save(stream := io.BytesIO(), "JPEG", quality=85)
        picture = "data:image/jpeg;base64," + base64.b64encode(stream.getvalue()).decode()
        call = "undecided" if calls[i] == UNDECIDED else f"called {fitted.classes[calls[i]]}"
        label = fitted.classes[sample.labels[i]]
        found.append({"name": path.name, "picture": picture, "label": label, "call": call})
    return found
