"""`sinkhorn-detector adapt`."""

from argparse import Namespace

from .. import storage
from .common import check_detector_output
from .labelled_rows import labelled_rows
from .new_site import conclude, wanted_level


def run(arguments: Namespace) -> None:
    check_detector_output(arguments)
    before = storage.load(arguments.model)
    level = wanted_level(arguments, before)
    data = labelled_rows(before, arguments, 0)
    after = before.adapted(
        data.held, level, has_labels=data.has_labels, prevalence=arguments.prevalence
    )
    count = len(data.held.rows)
    summary = f"Adapted to {count:,} {'' if data.has_labels else 'un'}labelled rows"
    facts = {"rows": count, "labelled": data.has_labels, **level}
    conclude(arguments, before, after, data.held, facts, summary)
