"""`sinkhorn-detector calibrate`."""

from argparse import Namespace

from .common import check_detector_output, saved_detector
from .labelled_rows import labelled_rows
from .new_site import conclude, wanted_level
from .wording import level_text


def run(arguments: Namespace) -> None:
    check_detector_output(arguments)
    before = saved_detector(arguments)
    level = wanted_level(arguments, before)
    data = labelled_rows(before, arguments).held
    after = before.calibrated(data, level)
    rows = after.model.reference_sample.declared_counts()
    aim = level_text(after) if after.model.levels else "the two errors are balanced"
    summary = f"Calibrated on {rows[0]:,} + {rows[1]:,} rows: {aim}"
    conclude(arguments, before, after, data, {"rows": rows, **level}, summary)
