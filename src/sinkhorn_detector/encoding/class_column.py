"""Finding the column of classes in new rows, when the user names none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..findings import InputWarning, note, report, worded
from ..io.tables.block import Block, find_columns
from ..io.tables.cells import MISSING
from ..text import key, listed, shown
from .classes import assign, typed, warn_of_new_labels
from .schema import Schema


def labels_in(block: Block, column: str, classes: Sequence[str], schema: Schema) -> Array:
    """Return 0 or 1 for each row, or -1 where the cell names neither class."""
    return assign(_keys(block, column), classes, schema.by_rule)


def used_labels(block: Block, column: str, classes: Sequence[str], schema: Schema) -> Array:
    """Return ``labels_in`` a column that is known to hold the classes, and warn of new ones."""
    labels = labels_in(block, column, classes, schema)
    warn_of_new_labels(_keys(block, column), labels, classes, schema.in_rest)
    return labels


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
        is_class = labels_in(block, name, classes, schema) >= 0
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
                    f"{shown(name)} is not used; if it holds the classes, {advice}", [name]
                )
            )
    return None


def note_class_column(column: str) -> None:
    note(f"the classes are taken from the column {shown(column)}")


def checked_labels(
    block: Block, column: str, classes: Sequence[str], schema: Schema, chosen: Sequence[str] | None
) -> Array:
    """Return the labels in a column that the user named, with ``chosen`` in place of the classes.

    Blanks and the training table's other classes are passed over. Any other label may be a typo.
    """
    if chosen:
        return labels_in(block, column, chosen, replace(schema, by_rule=True))
    labels = used_labels(block, column, classes, schema)
    (position,) = find_columns(block.origin, block.names, [column])
    keys = _keys(block, column)
    skippable = MISSING | set(schema.other_classes)
    for row in np.flatnonzero(labels < 0).tolist():
        if keys[row] not in skippable:
            problem = f"{shown(keys[row])} is neither of the classes {listed(classes)}"
            raise block.fault(row, position, f"{problem}; correct the label or remove the row")
    return labels
