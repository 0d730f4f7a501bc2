"""`sinkhorn-detector adapt`."""

from argparse import Namespace

from .. import storage
from ..settings import LEVEL
from .calibrate import conclude
from .common import check_detector_output
from .labelled_rows import labelled_rows


def run(arguments: Namespace) -> None:
    check_detector_output(arguments)
    fitted = storage.load(arguments.model)
    data = labelled_rows(fitted, arguments, 0)
    level = {name: fitted.model.parameters[name] for name in LEVEL}
    fitted = fitted.adapted(
        data.held, level, has_labels=data.has_labels, prevalence=arguments.prevalence
    )
    count = len(data.held.rows)
    summary = f"Adapted to {count:,} {'' if data.has_labels else 'un'}labelled rows"
    conclude(fitted, arguments, {"rows": count, "labelled": data.has_labels}, summary)
