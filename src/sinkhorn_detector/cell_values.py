"""What one cell means: a number, a word, or nothing."""

import math
import re
from collections.abc import Collection, Iterable
from decimal import Decimal

from .text import tidy

MISSING = frozenset(
    {"", "?", "-", "--", "---", "–", "—", ".", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>"}
    | {"nan", "-nan", "nat", "null", "(null)", "\\n", "none", "nil", "missing", "(blank)"}
    | {"#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#spill!", "#calc!"}
)
# Among words, these are categories: no pain, a negative test, North America.
WORDS_TOO = frozenset({"none", "nil", "na", "-", "--", "---", "–", "—"})
# Spellings of one value, by which a later file may differ from the first.
SYNONYMS = ({"1", "true", "t", "yes", "y"}, {"0", "false", "f", "no", "n"})
# The words with which a row of totals or means starts.
SUMMARY = re.compile(
    r"((grand|sub|column|overall)[ -]?)?(totals?|sums?|means?|averages?|avg|medians?|s\.?d|std"
    r"|st\.? ?dev|standard (deviation|error)|sem?|variance|min(imum)?|max(imum)?|count|overall"
    r"|summe|gesamt|mittelwert|moyenne|somme|totaal|totale|promedio|合计|合計)\b[.:]?( ?\(.*\))?"
    r"|(grand |sub)?total\b.*|.+ (sub)?total|mean ?[±(+].*",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
# 1,234 and 1.234 each have two readings.
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d+)?(?:e[+-]?\d+)?",
        re.IGNORECASE | re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}


class TableError(ValueError):
    """A fault in a user's file. The message is one line: where it is, and the cure."""


class AmbiguousNumber(ValueError):
    pass


def _as_number(text: str, mark: str) -> float | None:
    if mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    if not _WITH_MARK[mark].fullmatch(text):
        return None
    digits = re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", ".")
    return float(digits) if _PLAIN.fullmatch(digits) else None


def _unsigned(text: str) -> str:
    return text.replace("−", "-").replace("∞", "inf")


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """Return the decimal marks that these cells prove to be in use."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            text = _unsigned(tidy(cell))
            if not _TWO_READINGS.fullmatch(text):
                marks |= {mark for mark in ".," if _as_number(text, mark) is not None}
    return marks


def parse(cell: object, mark: str | None) -> float | str:
    """Return a number, or the tidied text.

    ``mark`` decides numbers with two readings: "." or ",", "" if both are in use, and None if
    nothing is known.
    """
    if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
        return "" if math.isnan(cell) else float(cell)
    text = tidy(cell.decode(errors="replace") if isinstance(cell, bytes) else cell)
    candidate = _unsigned(text)
    marks = ".,"
    if _TWO_READINGS.fullmatch(candidate):
        if mark == "" or (mark is None and "," in candidate):
            raise AmbiguousNumber(text)
        marks = mark or "."
    for attempt in marks:
        if (number := _as_number(candidate, attempt)) is not None:
            return number
    return text


def synonym(text: str, known: Collection[str]) -> str:
    """Return the known spelling of an unknown truth value, such as "true" for "1"."""
    if text not in known and all(
        any(x in synonyms for synonyms in SYNONYMS) or x in MISSING for x in known
    ):
        for spellings in SYNONYMS:
            if text in spellings and len(found := spellings.intersection(known)) == 1:
                return found.pop()
    return text


def spreadsheet_safe(text: str) -> str:
    """Return the text for a CSV cell, with an apostrophe before what a spreadsheet would run."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _PLAIN.fullmatch(text)
    return f"'{text}" if is_formula else text
