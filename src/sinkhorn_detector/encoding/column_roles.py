"""Which of a table's columns are learned from, and as what."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING, WORDS_TOO, TableError
from ..findings import Note, option
from ..limits import MAX_CELLS, MAX_COLUMNS
from ..text import key, listed
from .block import Block, find_columns
from .columns import Column, FilledCells, UndeclaredCode, numbers_of, quantities_of
from .quantities import NOT_DETECTED, is_currency, is_known_unit

FEW_CATEGORIES = 10
MAX_CATEGORIES = 100
CONSTANT = "empty or constant"
ID_NAME = re.compile(r"(?i:(^|[\W_])(id|uuid)$|^id[\W_]|^unnamed|^__index|^\(column)|[a-z]I[Dd]$")
SUBJECT_NAME = re.compile(
    r"(^|[\W_])(patient|pat|subject|subj|participant|person|individual|animal|mouse|rat|donor|sample"
    r"|specimen|mrn|pid|student|user|customer|unit|serial)([\W_]?(id|no|nr|num|number|code|name))?$"
    r"|^id$",
    re.IGNORECASE,
)
# These also name measurements, such as nitric oxide, so the values must look like ids too.
_COUNTER_NAME = re.compile(r"(index|idx|row|no\.?|nr\.?|#)", re.IGNORECASE)
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE = re.compile(
    rf"(\d{{1,4}}[-/.](\d{{1,2}}|{_MONTH})[-/.]\d{{1,4}}|\d{{1,2}}\.? ?{_MONTH} ?\d{{2,4}}"
    rf"|{_MONTH} \d{{1,2}},? \d{{4}})(,?[ t].*)?",
    re.IGNORECASE,
)
# Distinct whole numbers are a running number if measurements of their range would have this many
# ties, or if they rise row by row from at least this number, in steps of at most this share of it.
EXPECTED_TIES = 7
RISING_FROM = 1000
RISING_STEP = 0.01
# A column's cells in each file.
ColumnCells = list[tuple[Block, int]]


class NothingToLearnFrom(TableError):
    """Every column is constant, or was left out."""


def choose_columns(
    blocks: Sequence[Block],
    ignore: Sequence[str],
    keep: Sequence[str],
    categories: Sequence[str],
    keep_constant: bool = False,
) -> tuple[list[Column], list[Note]]:
    """Return the columns to learn from, and a note on those that were left out."""
    first = blocks[0]
    every_name = list({key(name): name for block in blocks for name in block.names}.values())
    find_columns(first.origin, every_name, [*ignore, *keep, *categories])
    ignored, forced, kept = ({key(n) for n in names} for names in (ignore, categories, keep))
    names = [name for name in every_name if key(name) not in ignored]
    positions = [find_columns(block.origin, block.names, names) for block in blocks]
    columns = []
    left_out = {}
    varies = False
    for i, name in enumerate(names):
        cells = [(block, where[i]) for block, where in zip(blocks, positions, strict=True)]
        verdict = _column_or_reason(name, cells, key(name) in kept | forced, key(name) in forced)
        if verdict == CONSTANT and keep_constant:
            columns.append(Column(name))
        elif isinstance(verdict, Column):
            columns.append(verdict)
            varies = True
        else:
            left_out[name] = verdict
    notes = []
    for reason in dict.fromkeys(left_out.values()):
        why, _, advice = reason.partition("; ")
        alike = [name for name in left_out if left_out[name] == reason]
        notes.append(Note(f"left out {listed(alike)}: {why}", advice=advice))
    if not varies:
        cure = "; ".join(map(str, notes)) or "add one beside the label"
        raise NothingToLearnFrom(f"{first.origin}: no column is left to learn from; {cure}")
    width = sum(column.width for column in columns)
    if width > MAX_COLUMNS or width * sum(map(len, blocks)) > MAX_CELLS:
        raise TableError(
            f"{first.origin}: its categories make {width:,} columns, over the limit of "
            f"{MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells; leave some out "
            f"with {option('ignore')}"
        )
    return columns, notes


def _id_like() -> str:
    return f"id-like; {option('keep')} uses it"


def _column_or_reason(name: str, cells: ColumnCells, kept: bool, category: bool) -> Column | str:
    """Return how to use a column, or why not to."""
    named_id = ID_NAME.search(name) is not None and not kept
    if _are_dates(cells):
        if not kept:
            return f"dates; {option('keep')} uses them as categories"
    elif not category and (verdict := _as_numbers(name, cells, kept, named_id)) is not None:
        return verdict
    keys = [text.casefold() for block, position in cells for text in block.spellings(position)]
    present = [text for text in keys if text not in MISSING]
    levels = sorted(set(present))
    if named_id:
        return _id_like()
    many = len(levels) > max(len(present) / 2, FEW_CATEGORIES) or len(levels) == len(present) > 4
    if not kept and (many or len(levels) > MAX_CATEGORIES):
        return (
            _id_like() if many else f"over {MAX_CATEGORIES} categories; {option('keep')} uses them"
        )
    if len(levels) == 1 and len(present) < len(keys):
        # A tick-box column: "yes" or nothing.
        return Column(name, [*levels, *sorted(set(keys) - set(levels))])
    if not any(block.words(position).any() for block, position in cells):
        return Column(name, levels) if len(levels) > 1 else CONSTANT
    levels = sorted({*levels, *WORDS_TOO.intersection(keys)})
    return Column(name, levels) if len(levels) > 1 else CONSTANT


def _as_numbers(name: str, cells: ColumnCells, kept: bool, named_id: bool) -> Column | str | None:
    """Return how to use a column of numbers, or why not to.

    The result is None for a column of words.
    """
    plain = np.concatenate([block.numbers[:, position] for block, position in cells])
    plain = plain[~np.isnan(plain)]
    words = Counter(x for b, p in cells if p in b.texts for x in b.texts[p][b.words(p)].tolist())
    if named_id and words.total() > len(plain):
        return None
    worth = {word: x for cell in cells for word, x in quantities_of(*cell).items() if x is not None}
    not_detected = sum(n for word, n in words.items() if NOT_DETECTED.fullmatch(word))
    units: Counter[str] = Counter()
    for word, found in worth.items():
        units[key(found.unit)] += words[word] * bool(found.unit)
    unit = next(
        (x.unit for x in worth.values() if key(x.unit) == max(units, key=units.__getitem__)), ""
    )
    # Among codes such as 1a and 2b, a letter is no unit.
    is_coded = len(+units) > 1 and not is_known_unit(unit)
    readable = {word: x for word, x in worth.items() if not (is_coded and x.unit)}
    others = {
        word: n
        for word, n in words.items()
        if word not in readable and not NOT_DETECTED.fullmatch(word)
    }
    measured = len(plain) + sum(words[word] for word, x in readable.items() if not x.limit)
    values = np.append(plain, [x.value * (2 if x.limit == "<" else 1) for x in readable.values()])
    # Bands such as <18, 18-65 and >65 are categories too.
    if words and (not measured or measured + not_detected < sum(others.values())):
        return None
    # So are a few doses beside "none", which is no missing value there.
    has_none = any({"none", "nil"} & set(map(key, b.texts.get(p, ()))) for b, p in cells)
    if has_none and not len(plain) and len(words) <= FEW_CATEGORIES:
        return None
    codes = [word for word in others if re.search(r"\d", word) and re.search(r"[^\W\d]", word)]
    if len(codes) >= max(3, 0.05 * len(plain)) or (is_coded and sum(others.values()) >= 3):
        few = len(set(plain)) + len(words) <= FEW_CATEGORIES
        return None if few or kept else f"mixed codes; {option('category')} uses them"
    if not kept and not words and _is_id(name, plain, named_id):
        return _id_like()
    if 2 * units[key(unit)] < measured and not is_currency(unit):
        unit = ""
    column = Column(name, unit=unit, low=_below(values))
    try:
        numbers = np.concatenate([numbers_of(column, *cell, FilledCells()) for cell in cells])
    except UndeclaredCode:
        raise
    except TableError as error:
        if named_id:
            return _id_like()
        cures = f"{option('missing')}, {option('ignore')} or {option('category')}"
        raise TableError(f"{error}, or use {cures}") from None
    return column if len(np.unique(numbers[~np.isnan(numbers)])) > 1 else CONSTANT


def _below(values: Array) -> float | None:
    """Return half the lowest value, or that value if it is not above 0."""
    finite = values[np.isfinite(values)]
    return float(min(finite.min(), finite.min() / 2)) if len(finite) else None


def _are_dates(cells: ColumnCells) -> bool:
    """Return whether most of a column's distinct values are dates."""
    words = {x for b, p in cells if p in b.texts for x in b.texts[p][b.words(p)].tolist()}
    dates = sum(_DATE.fullmatch(word) is not None for word in words)
    if not dates:
        return False
    numbers = np.concatenate([block.numbers[:, position] for block, position in cells])
    return 2 * dates > len(words) + len(np.unique(numbers[~np.isnan(numbers)]))


def _is_id(name: str, numbers: Array, named_id: bool) -> bool:
    """Return whether these are whole numbers that have an id's name, or that number the rows."""
    if not np.isfinite(numbers).all() or (numbers % 1 != 0).any():
        return False
    distinct = len(set(numbers))
    if named_id:
        return distinct > 2
    steps = np.diff(numbers)
    # "cost per unit" is a measurement.
    if SUBJECT_NAME.match(name) and distinct == len(numbers) > 4:
        return True
    if _COUNTER_NAME.fullmatch(name) and distinct == len(numbers) > 2:
        return bool((steps > 0).all() or np.ptp(numbers) < 2 * distinct)
    if len(numbers) < 8:
        return False
    if distinct == len(numbers):
        is_rising = np.mean(steps > 0) >= 0.95 and numbers.min() >= RISING_FROM
        is_rising &= np.median(steps) <= RISING_STEP * numbers.min()
        if is_rising or distinct**2 / 2 >= EXPECTED_TIES * np.ptp(numbers):
            return True
    return bool(np.mean(steps == 1) >= 0.9 or (np.diff(np.sort(numbers)) == 1).all())
