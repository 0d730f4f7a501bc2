"""Noticing a column whose repeating ids mark several rows of one subject."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from ...arrays import Array
from ...features.columns import tamed, varies
from .block import Block, find_columns
from .cells import MISSING, key
from .column_roles import ID_NAME

SUBJECT_NAME = re.compile(
    r"(^|[\W_])(patient|pat|subject|subj|participant|person|individual|animal|mouse|rat|donor|sample"
    r"|specimen|mrn|pid|student|user|customer|unit|serial)s?([\W_]?(id|no|nr|num|number|code|name))?$",
    re.IGNORECASE,
)
# The most variance within a subject, as a share of that within a class, and the fewest subjects:
# for a column with a subject's name, and for any other.
NAMED, UNNAMED = (0.7, 4), (0.25, 8)
# Under an ordinary name, most subjects must repeat; larger groups than this are categories.
MOST_ROWS_EACH = 30
MAX_COLUMNS, MAX_CANDIDATES = 200, 50


def find_subjects(
    blocks: list[Block], rows: Array, labels: Array, names: list[str], barred: Collection[str]
) -> str | None:
    """``rows`` has the columns ``names`` of numbers, NaN where a cell is missing."""
    found = []
    for name, is_named, ids in _candidates(blocks, barred):
        most_share, fewest = NAMED if is_named else UNNAMED
        cells = np.unique(2 * subject_numbers(ids) + labels, return_inverse=True)[1]
        subjects = len(set(ids))
        if subjects < fewest or len(ids) - cells.max() - 1 < 3:
            continue
        sizes = np.bincount(cells)
        if not is_named and not (np.median(sizes) >= 2 and sizes.max() <= MOST_ROWS_EACH):
            continue
        # A measurement that goes with all the others groups like rows too, but across the classes.
        if not is_named and name in names and cells.max() + 1 > 1.1 * subjects:
            continue
        others = rows[:, [key(own) != key(name) for own in names]][:, :MAX_COLUMNS]
        if _share_within(others, cells, labels) < most_share:
            found.append((not is_named, name in names, subjects, name))
    return min(found)[-1] if found else None


def subject_numbers(ids: list[str]) -> Array:
    """A row without an id is a subject of its own."""
    numbers: dict[object, int] = {}
    keys = [i if key(text) in MISSING else key(text) for i, text in enumerate(ids)]
    return np.array([numbers.setdefault(own, len(numbers)) for own in keys], int)


def _candidates(
    blocks: list[Block], barred: Collection[str]
) -> Iterator[tuple[str, bool, list[str]]]:
    """Columns of words or whole numbers, and whether each has a subject's name."""
    shared = set.intersection(*(set(map(key, block.names)) for block in blocks))
    first, count = blocks[0], 0
    keys = list(map(key, first.names))
    for position, name in enumerate(first.names):
        is_named = bool(ID_NAME.search(name) or SUBJECT_NAME.search(name))
        numbers = first.numbers[:, position]
        is_whole = np.isfinite(numbers).all() and not (numbers % 1).any()
        wanted = is_named or is_whole or first.words(position).any()
        if wanted and key(name) in shared - set(barred) and keys.count(key(name)) == 1:
            if (count := count + 1) > MAX_CANDIDATES and not is_named:
                continue
            spellings = [b.spellings(*find_columns(b.origin, b.names, [name])) for b in blocks]
            yield name, is_named, [text for own in spellings for text in own]


def _share_within(rows: Array, cells: Array, labels: Array) -> float:
    """The median over columns of the variance within cells, over that within classes."""
    rows = rows[:, ~np.isnan(rows).all(axis=0)]
    rows = np.where(np.isnan(rows), np.nanmedian(rows, axis=0), rows) if rows.size else rows
    if not rows.size or not (varying := varies(rows)).any():
        return 1.0
    rows = tamed(rows[:, varying])[1]

    def variance_within(members: Array) -> Array:
        sizes = np.bincount(members)
        means = np.array([np.bincount(members, column) for column in rows.T]).T / sizes[:, None]
        return ((rows - means[members]) ** 2).sum(axis=0) / max(len(rows) - len(sizes), 1)

    return float(np.median((variance_within(cells) + 1e-300) / (variance_within(labels) + 1e-300)))
