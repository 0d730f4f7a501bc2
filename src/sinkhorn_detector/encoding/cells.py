"""The cells of the training rows, and what their user said of them."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..cell_values import TableError
from ..reading import Options
from ..samples.subjects import SubjectIds
from ..text import listed, shown
from .block import Block
from .classes import Classes, label_key, typed


@dataclass(frozen=True)
class Roles:
    """What the user said of the classes, the columns and the images."""

    label: str | None = None
    classes: Sequence[str] | None = None
    null: str | None = None
    ignore: Sequence[str] = ()
    keep: Sequence[str] = ()
    categories: Sequence[str] = ()
    # Whether each row is an image's pixels, whose constant border is part of its shape.
    are_pixels: bool = False
    # Whether a frame holds nothing but numbers. It then keeps constant columns, as its array would.
    are_numbers: bool = False
    # Whether every number is a measurement, even one that looks like a code.
    has_no_codes: bool = False
    group: str | None = None
    # Whether to look for a column of subjects where ``group`` names none.
    find_group: bool = False
    backbone: str | os.PathLike | None = None
    # Whether images are embedded under the camera's changes too.
    with_changes: bool = False


@dataclass(frozen=True)
class Cells:
    """Labelled rows, as a file, a frame or a folder has them."""

    # A block for each file. For images, these hold only labels and subjects.
    blocks: list[Block]
    # The label of each row is 0 for the first of the names, which is H1.
    classes: Classes
    # How the cells were read, which later rows follow.
    reading: Options = field(default_factory=Options)
    # The subjects, as far as something other than a column names them.
    subject_ids: SubjectIds = SubjectIds()  # noqa: RUF009
    # Whether the labels are text, even where they look like numbers.
    has_text_labels: bool = False
    # Columns that a file of labels brought. They are not learned from, but may name subjects.
    joined: Sequence[str] = ()

    @property
    def typed_classes(self) -> Array:
        """The classes as a Python program would read them from the file."""
        return typed(self.classes.names, self.has_text_labels or self.classes.by_rule)

    def ids(self, column: str) -> list[str]:
        """Return the text of any column, for each row."""
        return [text for block in self.blocks for text in block.ids(column)]


def of_two_classes(
    blocks: list[Block], found: Classes, null: str | None
) -> tuple[list[Block], Classes]:
    """Leave out the rows of neither class, and put the null class first."""
    used = np.split(found.labels >= 0, np.cumsum(list(map(len, blocks)))[:-1])
    blocks = [
        x if is_used.all() else x.select(is_used) for x, is_used in zip(blocks, used, strict=True)
    ]
    found = found._replace(labels=found.labels[found.labels >= 0])
    if null is None or label_key(null) == label_key(found.names[0]):
        return blocks, found
    if label_key(null) != label_key(found.names[1]):
        problem = f"no class is {shown(null)}; choose from {listed(found.names)}"
        raise TableError(f"{blocks[0].origin}: {problem}")
    return blocks, found._replace(names=found.names[::-1], labels=1 - found.labels)
