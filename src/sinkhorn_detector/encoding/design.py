"""What a table's columns say of how the study was run: its subjects, and its batches."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from ..arrays import Array
from ..cell_values import MISSING, TableError
from ..findings import Finding, LeakWarning, worded
from ..samples.dependence import LEAST_CORRELATION, likeness_within
from ..samples.sample import by_class, numbered
from ..text import key, listed, shown
from .block import Block
from .column_roles import FEW_CATEGORIES, ID_NAME, SUBJECT_NAME
from .columns import Column

# The end of an id that numbers a replicate or a visit: S1_2, S1-rep2, S1a or S1_post.
_ENDING = re.compile(r"(?<=\w)[\W_]+[^\W\d_]*\d+\)?$|(?<=\d)[\W_]*[^\W\d_]+\d*$")
# Of a path to a file, only the name without its ending can be an id.
_FILE_PATH = re.compile(r"^(?:.*/)?([^/]*)\.[A-Za-z]{3,4}$")
_BATCH_NAME = re.compile(
    r"(^|[\W_])(batch|plate|run|lot|site|cent(er|re)|hospital|lab|day|operator|machine|instrument"
    r"|scanner)([\W_]?(id|no|nr|num|number|code|name))?$",
    re.IGNORECASE,
)
_VALUE_NAME = re.compile(r"values?|val|result|measurement|reading|expression", re.IGNORECASE)
_VISIT_NAME = re.compile(r"visit|time|week|day|month|session|trial|rep|wave|phase", re.IGNORECASE)
VARIABLE_NAME = re.compile(
    r"(gene|probe|feature|protein|peptide|metabolite|variable|marker|transcript|otu|taxon|analyte"
    r"|compound|symbol|wavelength|id_ref)",
    re.IGNORECASE,
)
# In a long table, the kind of a row explains this share of the variance of its number's rank.
LONG_EXPLAINS = 0.5
# The fewest subjects under a subject's name, and under any other.
LEAST_NAMED = 4
LEAST_UNNAMED = 8
# A column that is learned from names subjects only if they are small, and their rows this alike.
MOST_ROWS_EACH = 30
NEAR_COPIES = 0.7
# An id such as S1_day2_rep3 may lose this many endings.
MOST_ENDINGS = 2
MAX_CANDIDATES = 50
SIGNIFICANT = 0.001


class IdColumn(NamedTuple):
    """A column of ids, each less so many endings."""

    column: str
    endings: int = 0
    # Whether the values, and not the column's name, suggest that these are subjects.
    is_guess: bool = False

    def ids(self, texts: list[str]) -> list[str | None]:
        if self.endings:
            texts = [_FILE_PATH.sub(r"\1", text) for text in texts]
        for _ in range(self.endings):
            texts = [_ENDING.sub("", text) for text in texts]
        return [None if text in MISSING else text for text in map(key, texts)]


class Design:
    """``rows`` encode the ``columns`` in use, and then any that the blocks do not have."""

    def __init__(
        self, blocks: list[Block], columns: list[Column], rows: Array, labels: Array, label: str
    ) -> None:
        self._rows = rows
        self._labels = labels
        self._columns = {key(x.name): x for x in columns}
        self._sources = [
            key(x.name) if x.categories is None else "" for x in columns for _ in range(x.width)
        ]
        self._texts = dict(_candidates(blocks, label))

    def _measurements(self, but: str) -> Array:
        is_other = [bool(name) and name != key(but) for name in self._sources]
        return self._rows[:, is_other] if is_other else self._rows

    def _is_measured(self, name: str) -> bool:
        return key(name) in self._columns and self._columns[key(name)].categories is None

    def _is_named(self, name: str) -> bool:
        """Return whether a column is named like subjects.

        Numbers such as "visits per patient" only end in a subject's name.
        """
        return bool((SUBJECT_NAME.match if self._is_measured(name) else SUBJECT_NAME.search)(name))

    def _is_nested(self, numbers: Array, share: float) -> bool:
        """Return whether this share of the rows have the class that is usual for their number."""
        counts = np.bincount(2 * numbers + self._labels, minlength=2 * numbers.max() + 2)
        return bool(counts.reshape(-1, 2).max(axis=1).sum() >= share * len(numbers))

    def subjects(
        self, used: Collection[str], ignored: Collection[str]
    ) -> tuple[IdColumn, str] | None:
        """Return the column whose repeated ids name subjects, and what shows it.

        The user asked for the columns ``used`` to be measurements. Of those that are ``ignored``,
        only one that is named like a subject is considered, and only as a guess.
        """
        found = []
        for name, texts in self._texts.items():
            if key(name) in used or (key(name) in ignored and not self._is_named(name)):
                continue
            for endings in range(1 if self._is_measured(name) else MOST_ENDINGS + 1):
                candidate = IdColumn(name, endings)
                numbers = numbered(candidate.ids(texts))
                count = numbers.max() + 1
                is_named = self._is_named(name)
                if count == len(texts) or count < (LEAST_NAMED if is_named else LEAST_UNNAMED):
                    continue
                is_coded = count > FEW_CATEGORIES or any(map(str.isdigit, "".join(set(texts))))
                is_sure = is_named and is_coded and not endings
                is_alike = self._marks_like_rows(name, numbers)
                candidate = candidate._replace(is_guess=not is_sure or key(name) in ignored)
                if is_sure or is_alike:
                    rank = 0 if is_sure else 1 + self._is_measured(name)
                    evidence = "are near-copies" if is_alike else "are of one subject"
                    found.append((rank, count, candidate, evidence))
                elif self._long_by(name, numbers):
                    found.append((3, count, candidate, "are of one sample"))
        if not found:
            return None
        # The surest kind of evidence wins, and then the fewest subjects.
        _, _, best, evidence = min(found)
        return best, evidence

    def distinct_ids(self, ignored: Collection[str]) -> IdColumn | None:
        """Return a column that gives each row an id of its own, for later files to be matched by.

        Ids that count the rows may start afresh in each file, so they are only a guess. Under a
        name that says no more than "id", they are not remembered at all.
        """
        for name, texts in self._texts.items():
            is_id = SUBJECT_NAME.search(name) or ID_NAME.search(name)
            if not is_id or key(name) in self._columns or key(name) in ignored:
                continue
            ids = [text for text in IdColumn(name).ids(texts) if text is not None]
            if not ids or len(set(ids)) < len(ids):
                continue
            counts_rows = all(map(str.isdecimal, ids)) and max(map(float, ids)) <= 2 * len(ids)
            if not counts_rows or (SUBJECT_NAME.search(name) and key(name) != "id"):
                return IdColumn(name, is_guess=counts_rows)
        return None

    def _marks_like_rows(self, name: str, numbers: Array) -> bool:
        sizes = np.bincount(numbers)
        least = LEAST_CORRELATION
        if key(name) in self._columns:
            # A measurement that goes with all the others groups like rows too, across the classes.
            is_nested = self._is_nested(numbers, 0.97)
            if np.median(sizes) < 2 or sizes.max() > MOST_ROWS_EACH:
                return False
            if self._is_measured(name) and not is_nested:
                return False
            least = least if is_nested and not self._is_measured(name) else NEAR_COPIES
        found = likeness_within(self._measurements(name), self._labels, numbers)
        return found.is_real and found.correlation >= least

    def _long_by(self, name: str, numbers: Array) -> str | None:
        """Return, in a long table, the column that says what the one number in each row is."""
        if self._measurements(name).shape[1] != 1 or not self._is_nested(numbers, 1):
            return None
        for other, texts in self._texts.items():
            kinds = numbered(list(map(key, texts)))
            cells = (numbers.max() + 1) * (kinds.max() + 1)
            is_once = len(set(zip(numbers, kinds, strict=True))) == len(kinds) > 0.7 * cells
            if is_once and kinds.any() and not self._is_measured(other):
                return other
        return None

    def _holds_unlike_quantities(self, kind: str, group: str) -> bool:
        """Return whether this column names variables, and not the visits of one measurement."""
        if _VISIT_NAME.search(kind):
            return False
        if VARIABLE_NAME.match(kind) or any(map(_VALUE_NAME.fullmatch, self._sources)):
            return True
        values = self._measurements(group)[:, 0]
        is_known = ~np.isnan(values)
        ranks = np.unique(values[is_known], return_inverse=True)[1]
        kinds = numbered(map(key, np.array(self._texts[kind])[is_known]))
        means = np.bincount(kinds, ranks) / np.bincount(kinds)
        return bool(means[kinds].var() > LONG_EXPLAINS * ranks.var())

    def findings(self, subjects: IdColumn | None, ignored: Collection[str]) -> list[Finding]:
        """Return what may fool the detector. A long table is refused."""
        findings: list[Finding] = []
        group = ""
        subject_numbers = np.arange(len(self._labels))
        if subjects is not None and subjects.column in self._texts:
            group = subjects.column
            subject_numbers = numbered(subjects.ids(self._texts[subjects.column]))
            kind = self._long_by(group, subject_numbers)
            if kind and key(kind) not in ignored and self._holds_unlike_quantities(kind, group):
                raise TableError(
                    f"this is a long table, with one {shown(kind)} in each row; pivot it wide, to "
                    f"one row for each {shown(group)} and one column for each {shown(kind)}"
                )
        firsts = np.unique(2 * subject_numbers + self._labels, return_index=True)[1]
        inseparable = []
        confounded = []
        for name, texts in self._texts.items():
            is_batch = _BATCH_NAME.search(name)
            # Leaving out a batch that is the class does not undo that.
            if key(name) in ignored and not is_batch:
                continue
            numbers = numbered(list(map(key, texts)))
            if SUBJECT_NAME.match(name) and _are_numbered_apart(texts, self._labels):
                message = (
                    f"{shown(name)} alone gives the class away. If such numbers follow the date or "
                    "the place, the classes were recorded apart, and may differ for that reason"
                )
                findings.append(LeakWarning(message, [name]))
            if name == group or 3 * numbers.max() >= len(firsts):
                continue
            if chance_of_table(numbers[firsts], self._labels[firsts]) > SIGNIFICANT:
                continue
            is_a_category = is_batch or not self._is_measured(name) or numbers.max() == 1
            if is_a_category and self._is_nested(numbers, 0.98):
                inseparable.append(name)
            elif is_batch and key(name) not in ignored:
                rows = self._measurements(name)[firsts]
                found = likeness_within(rows, self._labels[firsts], numbers[firsts])
                if found.is_real:
                    confounded.append(name)
        if inseparable:
            message = (
                f"{listed(inseparable)} alone gives the class away. If it is a batch, a site or a "
                "date, then it and the class cannot be told apart, with or without that column, "
                "and the errors here may mean nothing: measure both classes in the same batches. "
                "If it only repeats the label, delete it from the file"
            )
            findings.append(LeakWarning(message, inseparable))
        if confounded:
            message = (
                f"{listed(confounded)} goes with both the class and the measurements. If it is a "
                "batch or the like, the detector may have learned it in place of the class, and "
                "will err more where the two part ways"
            )
            advice = f"{worded('--site', 'sites= in fit')} shows how much"
            findings.append(LeakWarning(message, confounded, advice))
        return findings


def _candidates(blocks: list[Block], label: str) -> Iterator[tuple[str, list[str]]]:
    """Yield the columns of words or whole numbers, with their cells, the likeliest ids first."""
    first = blocks[0]
    keys = [list(map(key, block.names)) for block in blocks]
    is_whole = first.whole_columns()
    wanted = [i for i in range(len(is_whole)) if is_whole[i] or first.words(i).any()]
    wanted.sort(key=lambda i: (not SUBJECT_NAME.search(first.names[i]), not first.words(i).any()))
    for name in (first.names[i] for i in wanted[:MAX_CANDIDATES]):
        if key(name) != key(label) and all(block_keys.count(key(name)) == 1 for block_keys in keys):
            parts = zip(blocks, keys, strict=True)
            yield name, [text for x, names in parts for text in x.written(names.index(key(name)))]


def _are_numbered_apart(texts: list[str], labels: Array) -> bool:
    """Return whether each class has a range of record numbers to itself.

    Numbers that merely count the rows prove nothing, since a sorted file has those too.
    """
    if not all(text.isdecimal() for text in texts) or len(set(texts)) < 20:
        return False
    first, second = sorted(by_class(np.array(texts, float), labels), key=np.min)
    return bool(first.max() < second.min() and second.max() - first.min() > 2 * len(texts))


def chance_of_table(numbers: Array, labels: Array) -> float:
    """Return the p-value of Pearson's test of independence."""
    table = np.bincount(2 * numbers + labels, minlength=2 * numbers.max() + 2).reshape(-1, 2)
    table = table[table.any(axis=1)]
    expected = np.outer(table.sum(axis=1), table.mean(axis=0) / table.mean(axis=0).sum())
    return (
        float(chdtrc(len(table) - 1, ((table - expected) ** 2 / expected).sum()))
        if len(table) > 1
        else 1.0
    )
