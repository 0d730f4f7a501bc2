"""The one-page report of `fit --report`."""

import base64
import io
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from ..arrays import Array
from ..assessment.importance import importances
from ..fitted import Fitted
from .common import Result
from .figures import figures
from .wording import SHARE_OF_ALL_ROWS, further_lines, percent, rate_table, rounded_up

SHOWN_COLUMNS = 20
SHOWN_IMAGES = 8


def page(
    paths: Sequence[str], fitted: Fitted, result: Result, images: Sequence[Path], rows: Array
) -> str:
    """Return the report as HTML.

    ``rows`` are the embeddings of ``images``, if there are any.
    """
    model = fitted.model
    confidence = result["bounds"]["confidence"]
    shares = []
    if not images:
        shares = sorted(
            zip(result["columns"], importances(model), strict=True), key=lambda x: -x[1]
        )
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["rounded_up"] = rounded_up
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        result,
        title=" and ".join(Path(path).name for path in paths),
        figures=figures(model, [result["h1"], result["h2"]], confidence),
        table=rate_table(result, result["held_out"]),
        further=list(further_lines(result)),
        share_of_all_rows=SHARE_OF_ALL_ROWS,
        confidence=percent(confidence),
        is_held_out=bool(result["held_out"]["type1"]["rows"]),
        importances=shares[:SHOWN_COLUMNS],
        hardest=_hardest(fitted, images, rows) if images else [],
    )


def _hardest(fitted: Fitted, images: Sequence[Path], rows: Array) -> list[dict[str, Any]]:
    from ..io.images.intensity import Band, opened

    sample = fitted.model.sample
    scores = np.asarray(fitted.model.cache.held_out)[:, 0]
    scores = np.where(np.isnan(scores), fitted.model.decision(sample.rows), scores)
    scale = fitted.encoder.intensity_scale and Band(*fitted.encoder.intensity_scale)
    found = []
    for i in np.argsort((2 * sample.labels - 1) * scores)[:SHOWN_IMAGES]:
        path = images[(rows == sample.rows[i]).all(axis=1).argmax()]
        opened(path, scale).save(stream := io.BytesIO(), "JPEG", quality=85)
        picture = "data:image/jpeg;base64," + base64.b64encode(stream.getvalue()).decode()
        label, call = fitted.classes[[sample.labels[i], int(scores[i] > 0)]]
        found.append({"name": path.name, "picture": picture, "label": label, "call": call})
    return found
