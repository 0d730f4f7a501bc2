"""Finding the column of classes in new rows, when the user names none."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING
from ..findings import InputWarning, note, report, worded
from ..text import key, listed, shown
from .block import Block, find_columns
from .classes import REST, assign, typed
from .schema import Schema


def _keys(block: Block, column: str) -> list[str]:
    (position,) = find_columns(block.origin, block.names, [column])
    return [text.casefold() for text in block.spellings(position)]


def find_class_column(block: Block, classes: Sequence[str], schema: Schema) -> str | None:
    """Return the training table's column of classes, or else another that holds only their names.

    Numbers and truth values could be anything. Under any other name they only draw a warning.
    """
    measured = set(map(key, schema.names))
    name_counts = Counter(map(key, block.names))
    are_words = typed(classes, as_text=False).dtype == object and not schema.by_rule
    for name in sorted(block.names, key=lambda name: key(name) != key(schema.label)):
        if key(name) in measured or name_counts[key(name)] > 1:
            continue
        is_class = assign(_keys(block, name), classes, schema.by_rule) >= 0
        is_blank = np.array([key(text) in MISSING for text in block.ids(name)], bool)
        has_only_classes = np.all(is_class | is_blank)
        if not is_class.any():
            continue
        if (schema.label and key(name) == key(schema.label)) or (has_only_classes and are_words):
            return name
        if has_only_classes and not schema.by_rule and schema.label is None:
            advice = worded("name it with --label", "give it as y")
            report(
                InputWarning(
                    f"{shown(name)} is not used", [name], f"if it holds the classes, {advice}"
                )
            )
    return None


def note_class_column(column: str) -> None:
    note(f"the classes are taken from the column {shown(column)}")


def checked_labels(
    block: Block,
    column: str,
    classes: Sequence[str],
    schema: Schema,
    chosen: Sequence[str] | None = None,
) -> Array:
    """Return 0, 1 or -1 for each row, with ``chosen`` in place of the detector's classes.

    Blanks and the training table's other classes are passed over. Any other label may be a typo.
    """
    keys = _keys(block, column)
    names = chosen or classes
    labels = assign(keys, names, schema.by_rule or bool(chosen))
    is_wrong = schema.unknown_in_rest(keys, labels, names, classes)
    # Who chooses two classes by name means to pass over all others.
    if not chosen or REST in map(key, chosen):
        is_wrong |= (labels < 0) & ~np.isin(keys, [*MISSING, *schema.other_classes])
    (position,) = find_columns(block.origin, block.names, [column])
    for row in np.flatnonzero(is_wrong)[:1]:
        problem = f"{shown(keys[row])} is neither of the classes {listed(names)}"
        if labels[row] >= 0:
            problem = f"training never saw {shown(keys[row])}, so it does not count as {REST}"
        cure = worded(", or list each class's labels with --classes A B,C", "")
        raise block.fault(row, position, f"{problem}; correct the label or remove the row{cure}")
    return labels
