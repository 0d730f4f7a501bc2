"""`sinkhorn-detector adapt`."""

from argparse import Namespace

from .common import check_detector_output, saved_detector
from .labelled_rows import labelled_rows
from .new_site import conclude, wanted_level


def run(arguments: Namespace) -> None:
    check_detector_output(arguments)
    before = saved_detector(arguments)
    level = wanted_level(arguments, before)
    data = labelled_rows(before, arguments)
    after = before.adapted(
        data.held, level, has_labels=data.has_labels, prevalence=arguments.prevalence
    )
    count = len(data.held.rows)
    summary = f"Adapted to {count:,} {'' if data.has_labels else 'un'}labelled rows"
    facts = {"rows": count, "labelled": data.has_labels, **level}
    conclude(arguments, before, after, data.held, facts, summary)
