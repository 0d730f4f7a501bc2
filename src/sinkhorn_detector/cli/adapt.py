"""`sinkhorn-detector adapt`."""

from argparse import Namespace

from .. import storage
from .calibrate import conclude
from .common import check_detector_output
from .new_rows import labelled_rows


def run(arguments: Namespace) -> None:
    check_detector_output(arguments)
    fitted = storage.load(arguments.model)
    data = labelled_rows(fitted, arguments, 0)
    fitted, count = (
        fitted.adapted(data.held, data.has_labels, arguments.prevalence),
        len(data.held.rows),
    )
    summary = f"Adapted to {count:,} {'' if data.has_labels else 'un'}labelled rows"
    conclude(fitted, arguments, {"rows": count, "labelled": data.has_labels}, summary)
