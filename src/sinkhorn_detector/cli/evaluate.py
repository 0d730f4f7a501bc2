"""`sinkhorn-detector evaluate`."""

from argparse import Namespace
from collections import Counter

import numpy as np

from ..io import storage
from ..io.tables.cells import MISSING, listed, shown
from ..io.tables.classes import label_key
from ..io.tables.reader import find_columns
from .common import class_names, error_lines, error_rate, note, scored_blocks, show


def run(arguments: Namespace) -> None:
    saved = storage.load(arguments.model)
    names = class_names(saved)
    classes = [label_key(name) for name in names.values()]
    # Only classes that the training table had too are passed over; any other may be a typo.
    skippable = MISSING | set(saved.schema.other_classes if saved.schema else ())
    counts: Counter[tuple[str, bool]] = Counter()
    with scored_blocks(saved, arguments, arguments.label) as blocks:
        for block, scores in blocks:
            (column,) = find_columns(block.origin, block.names, [arguments.label])
            labels = [text.casefold() for text in block.spellings(column)]
            for row in np.flatnonzero([x not in classes and x not in skippable for x in labels])[
                :1
            ]:
                problem = f"{shown(labels[row])} is neither of the classes {listed(names.values())}"
                raise block.fault(row, column, f"{problem}; correct the label or remove the row")
            counts.update(zip(labels, (scores > 0).tolist(), strict=True))
    wrong = [counts[classes[0], True], counts[classes[1], False]]
    rows = [counts[name, True] + counts[name, False] for name in classes]
    if not sum(rows):
        raise ValueError(
            f"{arguments.data}: no row has the class {listed(names.values())}; add some"
        )
    if skipped := counts.total() - sum(rows):
        note([f"skipped {skipped:,} row(s) without a label or of other classes"])
    rates = {f"type{k + 1}": error_rate(wrong[k], rows[k], arguments.confidence) for k in (0, 1)}
    worst = max(rate["rate"] for rate in rates.values() if rate["rows"])
    overall = sum(wrong) / sum(rows)
    result = {
        **names,
        **{kind: rate["rate"] for kind, rate in rates.items()},
        "max_error": worst,
        "overall_error": overall,
        "confidence": arguments.confidence,
        "details": rates,
    }
    heading = f"Errors on {sum(rows):,} rows: maximum {worst:.3f}, overall {overall:.3f}"
    show(arguments, result, [heading, *error_lines(names, rates, arguments.confidence)])
