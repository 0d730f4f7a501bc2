"""`sinkhorn-detector calibrate`."""

from argparse import Namespace
from dataclasses import replace

from ..assessment.calibration import calibrate
from ..assessment.error_bounds import Evidence
from ..assessment.unseen import NothingNew
from ..io import storage
from . import bounds
from .common import check_ending, check_outputs, show
from .new_rows import labelled_rows
from .wording import class_names, level_text


def run(arguments: Namespace) -> None:
    check_outputs([arguments.output], [arguments.data])
    check_ending(arguments.output, "a detector", [".skd", ".zip"])
    saved = storage.load(arguments.model)
    if (sample := labelled_rows(saved, arguments).held) is None:
        raise NothingNew
    own = saved.model.parameters
    alpha = arguments.alpha or own["alpha"]
    delta = arguments.delta or (None if arguments.alpha else own["delta"])
    model = calibrate(saved.model, sample, alpha, delta)
    assert model.calibration is not None
    rows = model.calibration.subjects()
    result = {**class_names(saved), "rows": rows, "alpha": alpha, "delta": delta}
    result |= bounds.bounds_result(Evidence(model, None, arguments.confidence), arguments)
    storage.save(replace(saved, model=model), arguments.output)
    aim = "the two errors are balanced" if alpha is None else level_text(model)
    summary = f"Calibrated on {rows[0]:,} + {rows[1]:,} rows: {aim}"
    lines = [summary, *bounds.lines(result), f"Saved the detector in {arguments.output}"]
    show(arguments, {**result, "model": arguments.output}, lines)
