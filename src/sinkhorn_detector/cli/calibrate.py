"""`sinkhorn-detector calibrate`."""

from argparse import Namespace

from .. import storage
from ..fitting.settings import checked_levels
from .common import check_detector_output
from .labelled_rows import labelled_rows
from .new_site import conclude, wanted_level
from .wording import level_text


def run(arguments: Namespace) -> None:
    check_detector_output(arguments)
    before = storage.load(arguments.model)
    level = wanted_level(arguments, before)
    guarded = checked_levels(level)
    data = labelled_rows(before, arguments, guarded[0].k if guarded else 0).held
    after = before.calibrated(data, level)
    rows = after.model.reference_sample.declared_counts()
    aim = level_text(after) if guarded else "the two errors are balanced"
    summary = f"Calibrated on {rows[0]:,} + {rows[1]:,} rows: {aim}"
    conclude(arguments, before, after, data, {"rows": rows, **level}, summary)
