"""Which rows belong to which of the two classes."""

import operator
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING, TableError, parse, synonym
from ..text import key, listed, shown, tidy

REST = "rest"
TRANSPOSED = ". No two rows share a label: if the table is transposed, give --transpose"
# Words for a missing value that are also names of classes.
MAYBE_CLASSES = frozenset({"none", "nil", "-", "--", "–", "—"})
# Pairs of labels that say by themselves that the first is the null.
CONVENTIONAL = frozenset(
    {("0", "1"), ("-1", "1"), ("false", "true"), ("f", "t"), ("no", "yes"), ("n", "y")}
    | {("negative", "positive"), ("neg", "pos"), ("-", "+"), ("absent", "present")}
)
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISON = re.compile(r"([<>]=?) ?(-?\d+\.?\d*)")


class Classes(NamedTuple):
    names: list[str]
    # 0, 1, or -1 for a row that is not used.
    labels: Array
    notes: list[str]
    # Keys of the classes that were not chosen.
    others: list[str]
    # Whether a name is "rest", a comparison or a list, and not a label itself.
    by_rule: bool = False
    # Keys of the labels that "rest" stands for, unless the other class is a comparison of numbers.
    in_rest: list[str] | None = None


def label_key(label: object) -> str:
    """Return a key that is equal for "Yes" and " yes", and for 1 and "1.0"."""
    return key(parse(tidy(label), "."))


def typed(names: Sequence[str], as_text: bool) -> Array:
    """Return the labels as truth values, numbers or text, as a Python program would read them."""
    values = [parse(name, ".") for name in names]
    numbers = [value for value in values if isinstance(value, float) and abs(value) < 2**53]
    if not as_text and {name.casefold() for name in names} == {"true", "false"}:
        return np.array([name.casefold() == "true" for name in names])
    if not as_text and len(numbers) == 2:
        return np.array(numbers, int if all(x.is_integer() for x in numbers) else float)
    return np.array(names, object)


def assign(keys: Sequence[str], names: Sequence[str], by_rule: bool) -> Array:
    """Return 0 or 1 for each label that a name stands for, and -1 for the others."""
    wanted = [label_key(name) for name in names]
    has_comparison = any(map(_COMPARISON.fullmatch, wanted))
    members = [list(map(label_key, name.split(","))) for name in names]

    def number(label: str) -> int:
        if (known := label if by_rule else synonym(label, wanted)) in wanted:
            return wanted.index(known)
        if by_rule and any(label in listed_labels for listed_labels in members):
            return int(label not in members[0])
        if not by_rule or label in MISSING - MAYBE_CLASSES:
            return -1
        value = parse(label, ".")
        if has_comparison and not isinstance(value, float):
            return -1
        for k, found in enumerate(map(_COMPARISON.fullmatch, wanted)):
            if found and _COMPARISONS[found[1]](value, float(found[2])):
                return k
        return wanted.index(REST) if REST in wanted else -1

    numbers = {label: number(label) for label in set(keys)}
    return np.array([numbers[label] for label in keys], int)


def rest_of_labels(names: Sequence[str]) -> int | None:
    """Return the class that stands for all other labels. The rest of a comparison is no such."""
    wanted = [label_key(name) for name in names]
    has_comparison = any(map(_COMPARISON.fullmatch, wanted))
    return wanted.index(REST) if REST in wanted and not has_comparison else None


def refuse_block_labels(where: str, spellings: Sequence[str]) -> None:
    """Raise an error if most rows have no label, and one stands only where it changes."""
    given = [text for text in spellings if text]
    is_sparse = len(given) > 1 and 2 * len(given) < len(spellings)
    if is_sparse and spellings[0] and all(a != b for a, b in pairwise(map(label_key, given))):
        raise TableError(
            f"{where}: only the first row of each block has a label, as when merged cells are "
            "saved as text; fill the labels down, or give the workbook itself"
        )


def find_classes(
    where: str, spellings: Sequence[str], rows: Array, wanted: Sequence[str] | None
) -> Classes:
    """Find the two classes in the label column's cells. ``rows`` numbers them as the file does."""
    keys = [text.casefold() for text in spellings]
    names: dict[str, str] = {}
    for text, _ in Counter(spellings).most_common():
        names.setdefault(text.casefold(), text)
    counts = Counter(keys)
    found = sorted((name for name in names if _is_class(name, counts)), key=_sort_key)
    choices = listed(names[name] for name in found)
    chosen = found if wanted is None else [label_key(name) for name in wanted]
    by_rule = any(name not in names for name in chosen)
    if wanted is not None:
        # Labels that are joined by commas make one class.
        chosen = [
            key(x) if "," in x and class_key not in names else class_key
            for x, class_key in zip(wanted, chosen, strict=True)
        ]
        parts = [
            label_key(x)
            for class_key in chosen
            if "," in class_key and class_key not in names
            for x in class_key.split(",")
        ]
        if wrong := [x for x in parts if x not in names or parts.count(x) > 1]:
            raise TableError(
                f"{where}: {shown(wrong[0])} is no class, or is given twice; choose from {choices}"
            )
        labels = assign(keys, chosen, by_rule)
        if absent := [name for k, name in enumerate(wanted) if k not in labels]:
            raise TableError(
                f"{where}: {listed(wanted)} are not two of its classes, as no row is "
                f"{listed(absent)}; choose from {choices}"
            )
    elif len(found) < 2:
        held = f"only one class, {choices}" if found else "no labels"
        raise TableError(f"{where}: it holds {held}; add rows so that there are two classes")
    elif len(found) > 2:
        rarest = min(found, key=counts.__getitem__)
        raise TableError(
            f"{where}: it holds {len(found):,} classes, {choices} ({shown(names[rarest])} first "
            f"in row {rows[keys.index(rarest)]}); correct the labels, or choose two with "
            f"--classes A B, --classes A {REST} or --classes A,B C,D"
            + (TRANSPOSED if len(found) == len(keys) else "")
        )
    labels = assign(keys, chosen, by_rule)
    unused = Counter(name for name, label in zip(keys, labels, strict=True) if label < 0)
    others = [name for name in found if name in unused]
    if by_rule and REST in chosen and (words := [x for x in others if x not in MISSING]):
        raise TableError(
            f"{where}: {shown(names[words[0]])} in row {rows[keys.index(words[0])]} is no number, "
            f"so it is neither of {listed(chosen)}; correct the label, or empty it to skip the row"
        )
    of_others = sum(unused[name] for name in others)
    skipped = {"without a label": unused.total() - of_others, "of other classes": of_others}
    notes = [f"skipped {count:,} row(s) {why}" for why, count in skipped.items() if count]
    in_rest = None
    if by_rule and (rest := rest_of_labels(chosen)) is not None:
        in_rest = sorted({x for x, k in zip(keys, labels, strict=True) if k == rest})
    shown_names = [names.get(name, name) for name in chosen]
    return Classes(shown_names, labels, notes, others, by_rule, in_rest)


def _is_class(name: str, counts: Counter[str]) -> bool:
    """Return whether a label names a class.

    None is a class unless it is rare beside two others. A dash is one beside a plus sign, or where
    there would be no second class without it.
    """
    if name not in MAYBE_CLASSES:
        return name not in MISSING
    plain = [other for other in counts if other not in MISSING]
    if len(plain) < 2 or any(set(other) == {"+"} for other in plain):
        return True
    return name.isalpha() and counts[name] > 1


def _sort_key(name: str) -> tuple[bool, float | str]:
    # A negative result is the null.
    value = parse(name, ".") if name != "-" else ""
    return isinstance(value, str), value
