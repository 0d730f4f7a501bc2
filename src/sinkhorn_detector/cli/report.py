"""The one-page report of `fit --report`."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import jinja2
import numpy as np

from ..assessment.importance import importances
from ..io.storage import SavedDetector
from .common import Result
from .figures import figures
from .wording import mistakes, percent, rounded_up, tolerance_line

SHOWN_COLUMNS = 20


def page(paths: Sequence[str], saved: SavedDetector, result: Result) -> str:
    assert saved.schema is not None
    model, columns = saved.model, saved.schema.columns
    shares = importances(model, [column.width for column in columns])
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"rounded_up": rounded_up, "tolerance_line": tolerance_line}
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        result,
        title=" and ".join(Path(path).name for path in paths),
        figures=figures(model, result["certificate"]["confidence"]),
        mistakes=mistakes(result),
        confidence=percent(result["certificate"]["confidence"]),
        is_held_out=bool(result["held_out"]["type1"]["rows"]),
        importances=[(columns[i].name, shares[i]) for i in np.argsort(-shares)[:SHOWN_COLUMNS]],
    )
